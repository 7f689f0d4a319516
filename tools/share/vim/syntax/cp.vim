" Vim syntax file for the cp format of cpc and toulbar2.
if exists("b:current_syntax")
  finish
endif

syntax match cpOperator "[-+*/%^!<>=?:]\|&&\|||\|\.\."
syntax match cpNumber "\<\d\+\%(\.\.\@!\d*\)\=\%([eE][-+]\=\d\+\)\=\|\.\@<!\.\d\+"
syntax match cpDeclaration "^\s*\zs\h\w*\ze\%(\s\+[-+]\=\d[-+0-9.]*\)\+\s*\%(#\|$\)"
" Any name may be a variable, so a function is known by its bracket.
syntax match cpFunction "\<\%(abs\|all\|alldiff\|any\|atan2\|ceil\|celar\|cos\|count\|equiv\|exp\|floor\|high\|implies\|indices\|int\|log\|low\|max\|min\|obj\|prod\|round\|sin\|size\|sqrt\|sum\)\ze\s*("
syntax match cpFunction "\<\%(alldiff_except\|circuit\|cumulative\|increasing\|inverse\|lex_le\|no_overlap\|no_overlap_2d\|nvalues\|previous\|regular\|routes\|subcircuit\|table\)\ze\s*("
syntax match cpNumber "\<inf\>"
syntax match cpStatement "\<\%(hard\|soft\|shared\)\ze\s*("
syntax match cpStatement "\<defined\s\+by\>"
" These are names too, where a literal domain follows.
syntax match cpStatement "\%(^\s*data\>.*\)\@<=\<\%(default\|from\|by\%(\s\+row\)\=\)\>"
syntax match cpStatement "\%(^\|:\)\s*\zs\%(data\|m\%(in\|ax\)imi[sz]e\)\>\%(\%(\s\+[-+]\=\d[-+0-9.]*\)\+\s*\%(#\|$\)\)\@!"
syntax match cpStatement "^\s*\zsthen\%(\s\+m\%(in\|ax\)imi[sz]e\>\|\ze\s\+for\>\)"
syntax match cpRepeat "\<for\>\ze\s\+\h\|\s\@<=\%(in\|if\)\ze\s\+[^-+*/<>=]"
syntax match cpStatement "\<decimals\ze="
syntax region cpLabel start=+"+ skip=+\\.+ end=+"+ oneline
syntax match cpKeyword "\%([]A-Za-z0-9_]\s\+-1\s\+\)\@<=\h\w*"
syntax match cpComment "#.*" contains=@Spell

highlight default link cpComment Comment
highlight default link cpDeclaration Identifier
highlight default link cpFunction Function
highlight default link cpKeyword Type
highlight default link cpLabel String
highlight default link cpRepeat Repeat
highlight default link cpNumber Number
highlight default link cpOperator Operator
highlight default link cpStatement Statement

let b:current_syntax = "cp"
