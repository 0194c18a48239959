/* Names, literals and code that Rust would trip over. */
%glr-parser
%token END 0 "end of file"
%token <int> type type_ Self self _ Token a.b a-b a_b "a b" __ _1
%token PLUS "+" Plus "plus" QUOTE "\"\\" UNUSED
%left '+' "+"
%right error
%precedence NEVER
%start Error match
%%
Error: match[m] END | fn | Token.list { /* nested */ puts("*/ } /*"); } ;
match: type type_ Self self _ a.b a-b "a b" __ _1
     | match '+' match { $$ = $1 /
	$3; // ‮ turned
       }
     | match "+" match %dprec 1 %merge <pick>
     | match "plus" match %prec '+'
     | '\'' '\\' '\n' '"' "\"\\" "" "ab" {} <int>{ x *} {/ y} %prec '+'
     | forever ;
fn: Plus error ;
Token.list: %empty | Token.list Token ;
fn: '{' { mid(); } '}' ;
forever: 'x' forever ;
lonely: 'y' { gone(); } ;
%%
int main(void) { return '}'; }
