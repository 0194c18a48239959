/* Lua 5.4. A bracket after an expression continues it, as the reference manual says. */
%token NAME NUMBER STRING
%left "or"
%left "and"
%left '<' '>' "<=" ">=" "~=" "=="
%left '|'
%left '~'
%left '&'
%left "<<" ">>"
%right ".."
%left '+' '-'
%left '*' '/' "//" '%'
%right "not" '#'
%right '^'
%precedence BEFORE_BRACKET
%precedence '('
%%
block: statements | statements return ;
statements: %empty | statements statement ;
return: "return" | "return" ';' | "return" exps | "return" exps ';' ;
statement: ';' | vars '=' exps | prefix %prec BEFORE_BRACKET
         | "::" NAME "::" | "break" | "goto" NAME | "do" block "end"
         | "while" exp "do" block "end" | "repeat" block "until" exp
         | "if" exp "then" block elseifs "end" | "if" exp "then" block elseifs "else" block "end"
         | "for" NAME '=' exp ',' exp "do" block "end"
         | "for" NAME '=' exp ',' exp ',' exp "do" block "end"
         | "for" names "in" exps "do" block "end"
         | "function" path body | "function" path ':' NAME body | "local" "function" NAME body
         | "local" locals | "local" locals '=' exps ;
elseifs: %empty | elseifs "elseif" exp "then" block ;
locals: local | locals ',' local ;
local: NAME | NAME '<' NAME '>' ;
path: NAME | path '.' NAME ;
vars: var | vars ',' var ;
var: NAME | prefix '[' exp ']' | prefix '.' NAME ;
names: NAME | names ',' NAME ;
exps: exp | exps ',' exp ;
exp: "nil" | "false" | "true" | NUMBER | STRING | "..." | "function" body | table
   | prefix %prec BEFORE_BRACKET
   | exp "or" exp | exp "and" exp | exp '<' exp | exp '>' exp | exp "<=" exp | exp ">=" exp
   | exp "~=" exp | exp "==" exp | exp '|' exp | exp '~' exp | exp '&' exp | exp "<<" exp
   | exp ">>" exp | exp ".." exp | exp '+' exp | exp '-' exp | exp '*' exp | exp '/' exp
   | exp "//" exp | exp '%' exp | exp '^' exp
   | "not" exp | '#' exp | '-' exp %prec "not" | '~' exp %prec "not" ;
prefix: var | prefix arguments | prefix ':' NAME arguments | '(' exp ')' ;
arguments: '(' ')' | '(' exps ')' | table | STRING ;
body: '(' parameters ')' block "end" ;
parameters: %empty | names | names ',' "..." | "..." ;
table: '{' '}' | '{' fields '}' | '{' fields separator '}' ;
fields: field | fields separator field ;
field: '[' exp ']' '=' exp | NAME '=' exp | exp ;
separator: ',' | ';' ;
