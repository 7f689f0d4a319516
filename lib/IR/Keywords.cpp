// The keywords of toulbar2 1.3, and the shape of their parameters.
#include "cpc/IR/Global.h"
#include "cpc/Support/Text.h"

namespace cpc::ir {

using enum GlobalKind;

// The parameters of ssame, sgrammar and wcsp end in a part that no signature describes.
static constexpr auto keywords = std::to_array<Keyword>({
    {">=", GreaterEqual, "cst:N delta:N"},
    {">", Greater, "cst:N delta:N"},
    {"<=", LessEqual, "cst:N delta:N"},
    {"<", Less, "cst:N delta:N"},
    {"=", Equal, "cst:N delta:N"},
    {"disj", Disjunction, "cstx:N csty:N penalty:c"},
    {"sdisj", SpecialDisjunction, "cstx:N csty:N xinfty:v yinfty:v costx:c costy:c"},
    {"salldiff", AllDifferent, "metric:K(var|dec|decbi) cost:c"},
    {"sgcc", Cardinality, "metric:K(var|dec|wdec) cost:c bounds:[vNN]+"},
    {"ssame", Same, "cost:c size1:N size2:N"},
    {"sregular", Regular,
     "metric:K(var|edit) cost:c nb_states:N starts:[N]+ ends:[N]+ transitions:[NvN]+"},
    {"alldiff", Opaque, "?exceptedvalues:[v]+ ?deltacosts:[vc]+"},
    {"gcc", Opaque, "?bounds:[vNN]+ ?deltacosts:[vc]+"},
    {"clique", Opaque, "rhs:N values:[v+]S"},
    {"knapsack", Opaque, "capacity:N weights:[N]S"},
    {"knapsackc", Opaque, "capacity:N weights:[vN+]S amo:[Mv+]+"},
    {"knapsackp", Opaque, "capacity:N weights:[vN+]S"},
    {"knapsackv", Opaque, "capacity:N weightedvalues:[MvN]+"},
    {"salldiffkp", Opaque, "metric:K(hard|hardeq|hardge) cost:c"},
    {"sgcckp", Opaque, "metric:K(hard|var|dec) cost:c bounds:[vNN]+"},
    {"wcsp", Opaque, "lb:N ub:N duplicatehard:N strongduality:N"},
    {"sregulardp", Opaque,
     "metric:K(var) cost:c nb_states:N starts:[N]+ ends:[N]+ transitions:[NvN]+"},
    {"sgrammar", Opaque, "metric:K(var|weight) cost:c nb_symbols:N nb_values:N start:N"},
    {"sgrammardp", Opaque, "metric:K(var|weight) cost:c nb_symbols:N nb_values:N start:N"},
    {"samong", Opaque, "metric:K(var) cost:c min:N max:N values:[v]+"},
    {"samongdp", Opaque, "metric:K(var) cost:c min:N max:N values:[v]+"},
    {"salldiffdp", Opaque, "metric:K(var) cost:c"},
    {"sgccdp", Opaque, "metric:K(var|dec) cost:c bounds:[vNN]+"},
    {"max", Opaque, "defaultcost:c tuples:[Mvc]+"},
    {"smaxdp", Opaque, "defaultcost:c tuples:[Mvc]+"},
    {"MST", Opaque, ""},
    {"smstdp", Opaque, ""},
    {"wregular", Opaque, "nb_states:N starts:[Nc]+ ends:[Nc]+ transitions:[NvNc]+"},
    {"walldiff", Opaque, "metric:K(hard|lin|var|quad) cost:c"},
    {"wgcc", Opaque, "metric:K(hard|lin|var|quad) cost:c bounds:[vNN]+"},
    {"wsame", Opaque, "metric:K(hard|lin|var|quad) cost:c"},
    {"wsamegcc", Opaque, "metric:K(hard|lin|dec|quad) cost:c bounds:[vNN]+"},
    {"wamong", Opaque, "metric:K(hard|lin|var|quad) cost:c values:[v]+ min:N max:N"},
    {"wvaramong", Opaque, "metric:K(hard) cost:c values:[v]+"},
    {"woverlap", Opaque, "metric:K(hard|lin|var|quad) cost:c comparator:K(==|!=|<|<=|>|>=) to:N"},
    {"wsum", Opaque, "metric:K(hard|lin|var|quad) cost:c comparator:K(==|!=|<|<=|>|>=) to:N"},
    {"wvarsum", Opaque, "metric:K(hard|lin|var|quad) cost:c comparator:K(==|!=|<|<=|>|>=)"},
    {"wdiverse", Opaque, "distance:N values:[v]S"},
    {"whdiverse", Opaque, "distance:N values:[v]S"},
    {"wtdiverse", Opaque, "distance:N values:[v]S"},
    {"walldifferent", Opaque, "metric:K(hard|lin|var|quad) cost:c"},
});

ArrayRef<Keyword> allKeywords() { return keywords; }

const Keyword *findKeyword(StringRef name) {
  const auto *found = llvm::find_if(keywords, [&](const Keyword &k) { return k.name == name; });
  return found == keywords.end() ? nullptr : found;
}

SmallVector<SignatureField, 6> fieldsOf(const Keyword &keyword, StringRef metric) {
  using Repeat = SignatureField::Repeat;
  SmallVector<SignatureField, 6> fields;
  for (StringRef text : splitWords(keyword.signature)) {
    SignatureField &field = fields.emplace_back();
    field.isOptional = text.consume_front("?");
    std::tie(field.tag, text) = text.split(':');
    if (text.consume_front("[")) {
      field.repeat = text.ends_with("S") ? Repeat::PerVariable : Repeat::Counted;
      field.letters = text.split(']').first;
      field.groupIsList = field.letters.consume_back("+");
    } else {
      field.letters = text.take_front();
      field.choices = text.drop_front().trim("()");
    }
  }
  if (keyword.kind == GlobalKind::Cardinality && metric == "wdec")
    fields.back().letters = "vNNcc";
  return fields;
}

} // namespace cpc::ir
