/* Takes the static constructors of LLVM's code generator out of the program's start-up, where they
   were a third of a small model's time. Jit.cpp runs them when the JIT is first needed. Support's
   stay, because all of cpc uses it. */
SECTIONS {
  .deferred_init : ALIGN(8) {
    cpcDeferredConstructorsBegin = .;
    KEEP(*libLLVM*.a:*(EXCLUDE_FILE(*libLLVMSupport.a:*) .init_array))
    cpcDeferredConstructorsEnd = .;
  }
} INSERT BEFORE .init_array;
