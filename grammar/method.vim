" Highlighting for Vim and Neovim, which do not read method.tmLanguage.json (docs/editors.md).
if exists("b:current_syntax")
  finish
endif
scriptencoding utf-8

" Most keywords are reserved only where they can stand: date, k and error are also names.
syntax keyword methodOperator and or not within to is in as otherwise where if then else when for erratum printed
syntax keyword methodConstant true false pi infinity
syntax match methodStatement /\v^\s*\zs(methodology|library|document|instrument|interval|use|unit|constant|table)>/
syntax match methodStatement /\v^\s*\zs(function|return|procedure|operation|repeat|include|means|input|detail)>/
syntax match methodStatement /\v^\s*\zs(checklist|let|budget|say|apply|connect|note|wait|chart|show|example|data|set|unset|rows|expect)>/
syntax match methodStatement /\v^\s*\zs(correlation|coverage|monte carlo|k\ze \=)>/
syntax match methodCheck /\v^\s*\zs(require|condition|advise|need|valid|plausible|certifiable)>/
syntax match methodType /\v(^\s*(input|detail) \k+ )@80<=(number|integer|yes\/no|text|date|version|choice|checklist)>/
syntax match methodType /\v(: )@2<=(normal|rectangular|triangular|arcsine|type A)>/
syntax match methodConstant /\v(expect )@7<=((pass|fail|void|incomplete)>|error\ze ")/
syntax match methodTrait /\v\.@1<!<(one of|at least|at most|above|below|exactly|times|per|by|optional|default|from)>/
syntax match methodTrait /\v\.@1<!<(list|of|previous|over|replacing|guard|usually|shown|with|like|failing|required|reverse|trials|seed)>|<(any|dof|k)\ze [^-+*/=]/
syntax match methodTrait /\v(for )@4<=(each|protocol)>|(\d )@2<=(years|year|months|month|places|place|digits|digit)>/
syntax match methodTrait /\v<(go on|may overload|may carry|may be usual|set of|in decades of|U\ze (\=|at least))|(of )@3<=instruments>|(, )@2<=conditional>/
syntax match methodReference /\v(§\s*|<(clause|formula)\s+)[^ \t:=,"#]+/
syntax match methodNumber /\v<\d[0-9_]*(\.\d[0-9_]*)?([eE][-+]?\d+)?/
syntax match methodUnit /\v\s@1<=\[[^]["#,]+\]/
syntax region methodString start=/"/ skip=/\\./ end=/"/ end=/$/
syntax match methodComment /#.*/ contains=@Spell

highlight default link methodStatement Statement
highlight default link methodCheck Exception
highlight default link methodOperator Keyword
highlight default link methodTrait Keyword
highlight default link methodType Type
highlight default link methodUnit Type
highlight default link methodConstant Constant
highlight default link methodReference Special
highlight default link methodNumber Number
highlight default link methodString String
highlight default link methodComment Comment

let b:current_syntax = "method"
