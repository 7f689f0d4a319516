# bash completion for cpc and cpc-sol. The flags come from --help, so they cannot go stale.
# shellcheck shell=bash

_cpc() {
  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} choices
  # bash makes three words of --engine=jit.
  if [[ $word == = ]]; then
    word=
  elif [[ $flag == = ]]; then
    flag=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  if [[ $word == -* ]]; then
    choices="-O0 -O1 -O2 -O3 -Werror -Werror=hints $("$1" --help | sed -n 's/^  \(-[^ OW][^ ]*\).*/\1/p' | tr , ' ')"
  else
    choices=$("$1" --help | awk -v flag="$flag" '$1 == flag && $2 ~ /\|/ { gsub(/\|/, " ", $2); print $2 }')
  fi
  # With no reply, bash completes file names.
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _cpc cpc cpc-sol
