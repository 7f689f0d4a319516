// Pieces of text made on several threads, and written in order.
#pragma once

#include "TextBuffer.h"
#include "cpc/Support/Output.h"

namespace cpc::backend {

/// Only a few pieces per thread exist at a time. Stops early if `sink` fails.
void writeInOrder(size_t pieces, unsigned threads, Sink &sink,
                  function_ref<void(size_t piece, TextBuffer &out)> make);

} // namespace cpc::backend
