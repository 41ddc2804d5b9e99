package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tapgen/tapgen/internal/app"
)

// A shellScript is a head that lists the commands, a line with each command's flags, and a tail.
type shellScript struct{ head, line, tail string }

var bash = shellScript{
	head: `_tapgen() {
  local word=${COMP_WORDS[COMP_CWORD]} words=
  if [ "$COMP_CWORD" -eq 1 ]; then
    words="%s"
  elif [ "${word#-}" != "$word" ]; then
    case ${COMP_WORDS[1]} in
`,
	line: "      %s) words=\"%s\" ;;\n",
	tail: `    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _tapgen tapgen
`,
}

var shells = map[string]shellScript{
	"bash": bash,
	"zsh":  {"autoload -U +X compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n" + bash.head, bash.line, bash.tail},
	"fish": {
		head: "complete -c tapgen -n __fish_use_subcommand -f -a '%s'\n",
		line: "for flag in %[2]s; complete -c tapgen -n '__fish_seen_subcommand_from %[1]s' -l (string sub -s 3 -- $flag); end\n",
	},
	"powershell": {
		head: `Register-ArgumentCompleter -Native -CommandName tapgen -ScriptBlock {
  param($word, $ast, $position)
  $typed = $ast.CommandElements
  $words = ''
  if ($typed.Count -eq 1 -or ($typed.Count -eq 2 -and $word)) {
    $words = '%s'
  } elseif ($word -like '-*') {
    switch ("$($typed[1])") {
`,
		line: "      '%s' { $words = '%s' }\n",
		tail: "    }\n  }\n  $words -split ' ' | Where-Object { $_ -and $_ -like \"$word*\" }\n}\n",
	},
}

func completion(c *console, _ app.Request, args []string) error {
	s, ok := shells[strings.Join(args, " ")]
	if !ok {
		return errors.New("completion takes the name of a shell; allowed: bash, zsh, fish, powershell")
	}
	var names []string
	var lines strings.Builder
	for _, cmd := range commands() {
		names = append(names, cmd.name)
		fmt.Fprintf(&lines, s.line, cmd.name, "--"+strings.Join(append(cmd.flagNames(), "help"), " --"))
	}
	_, err := io.WriteString(c.stdout, fmt.Sprintf(s.head, strings.Join(names, " "))+lines.String()+s.tail)
	return err
}
