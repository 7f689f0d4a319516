" Vim would take a .cp file for C++.
autocmd BufRead,BufNewFile *.cp set filetype=cp
