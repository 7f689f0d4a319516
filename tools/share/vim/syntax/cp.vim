" Vim syntax file for the cp format of cpc and toulbar2.
if exists("b:current_syntax")
  finish
endif

syntax match cpOperator "[-+*/%^!<>=?:]\|&&\|||\|\.\."
syntax match cpNumber "\<\d\+\%(\.\.\@!\d*\)\=\%([eE][-+]\=\d\+\)\=\|\.\@<!\.\d\+"
syntax match cpDeclaration "^\s*\zs\h\w*\ze\%(\s\+[-+]\=\d[-+0-9.]*\)\+\s*\%(#\|$\)"
" Any name may be a variable, so a function is known by its bracket.
syntax match cpFunction "\<\%(abs\|alldiff\|atan2\|celar\|cos\|equiv\|exp\|high\|implies\|int\|log\|low\|max\|min\|obj\|sin\|sqrt\)\ze\s*("
syntax match cpStatement "\<\%(hard\|soft\|shared\)\ze\s*("
syntax match cpStatement "\<defined\s\+by\>"
syntax match cpKeyword "\%(\w\s\+-1\s\+\)\@<=\h\w*"
syntax match cpComment "#.*" contains=@Spell

highlight default link cpComment Comment
highlight default link cpDeclaration Identifier
highlight default link cpFunction Function
highlight default link cpKeyword Type
highlight default link cpNumber Number
highlight default link cpOperator Operator
highlight default link cpStatement Statement

let b:current_syntax = "cp"
