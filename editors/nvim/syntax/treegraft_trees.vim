" Trees in the DSyntS and arc-value notations. syntax/treegraft.vim adds the rest of a rule.
" What a word is follows treegraft_grammar/spelling.py. Of two items that start at the same
" place, the later one wins.
if exists('b:current_syntax')
  finish
endif

let s:w = treegraft#syntax#words
let s:Match = function('treegraft#syntax#match')
let s:Region = function('treegraft#syntax#region')

syntax case match
syntax spell notoplevel
syntax sync minlines=100

call s:Match('RootWord', s:w.bare, '')

call treegraft#syntax#slot('Lexeme', s:w.bare)
call s:Match('Relation', s:w.bare, 'contained' . treegraft#syntax#then('Lexeme'))
call s:Match('RelationVariable', s:w.variable, 'contained' . treegraft#syntax#then('Lexeme'))
call s:Region('Children', '(', ')', 'Relation,RelationVariable,Attributes,Children')

call treegraft#syntax#slot('Value', s:w.value)
call s:Match('Attribute', s:w.attribute, 'contained')
call s:Match('Equals', '=', 'contained' . treegraft#syntax#then('Value'))
call s:Region('Attributes', '\[', '\]', 'Attribute,Equals')

call treegraft#syntax#slot('ArcWord', s:w.arc)
call s:Match('ArcVariable', 'x\d\+\%(:\=' . s:w.segment . '\)\@!', 'contained')
call s:Match('Translation', '\ctr\s*(\s*\%(x\d\+\|' . s:w.variable . '\)\s*)',
      \ 'contained contains=treegraftArcVariable,treegraftVariable')
syntax cluster treegraftArcWord add=treegraftArcVariable,treegraftTranslation
" The last colon of `obl:tmod:x1` is the one that separates.
call s:Match('Label', '\%(' . s:w.arc . '\)\ze\s*:\|' . s:w.arc, 'contained')
call s:Match('Root', '\croot\ze\s*:', 'contained')
call s:Match('Colon', ':', 'contained' . treegraft#syntax#then('ArcWord'))
call s:Region('Structure', '<\%(=>\)\@!', '>', 'Label,Root,Colon,Variable,Attributes,Structure')

call s:Match('Variable', s:w.variable, '')
syntax match treegraftComment /#.*/ contains=@Spell,treegraftMetadata
syntax match treegraftMetadata /\%(^\s*#\s*\)\@20<=\%(sent_id\|text\)\ze\s*=/ contained

highlight default link treegraftComment Comment
highlight default link treegraftMetadata SpecialComment
highlight default link treegraftDelimiter Delimiter
highlight default link treegraftColon Delimiter
highlight default link treegraftEquals Operator
highlight default link treegraftLexeme String
highlight default link treegraftRootWord treegraftLexeme
highlight default link treegraftArcWord treegraftLexeme
highlight default link treegraftRelation Function
highlight default link treegraftLabel treegraftRelation
highlight default link treegraftAttribute Label
highlight default link treegraftValue Constant
highlight default link treegraftVariable Identifier
highlight default link treegraftRelationVariable treegraftVariable
highlight default link treegraftArcVariable treegraftVariable
highlight default link treegraftAbsent Special
highlight default link treegraftKeyword Keyword
highlight default link treegraftRoot treegraftKeyword
highlight default link treegraftTranslation treegraftKeyword

let b:current_syntax = 'treegraft_trees'
