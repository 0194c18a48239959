%start block
%left "or"
%left "and"
%left "<" ">" "<=" ">=" "~=" "=="
%left "|"
%left "~"
%left "&"
%left "<<" ">>"
%right ".."
%left "+" "-"
%left "*" "/" "//" "%"
%right "not"
%right "^"
%%
/* The language of examples/lua. Its conflicts on "(" are settled by shifting, as there. */
block: statements | statements return | statements return ";";
statements: | statements statement;
return: "return" | "return" exprs;
statement: ";" | variables "=" exprs | call | "::" "name" "::" | "break" | "goto" "name"
    | "do" block "end" | "while" expr "do" block "end" | "repeat" block "until" expr
    | "if" branches "end" | "if" branches "else" block "end"
    | "for" "name" "=" expr "," expr "do" block "end"
    | "for" "name" "=" expr "," expr "," expr "do" block "end"
    | "for" names "in" exprs "do" block "end"
    | "function" path function | "function" path ":" "name" function
    | "local" "function" "name" function | "local" locals | "local" locals "=" exprs;
branches: expr "then" block | branches "elseif" expr "then" block;
path: "name" | path "." "name";
names: "name" | names "," "name";
locals: local | locals "," local;
local: "name" | "name" "<" "name" ">";
function: "(" parameters ")" block "end";
parameters: | names | "..." | names "," "...";
variables: variable | variables "," variable;
exprs: expr | exprs "," expr;
expr: "nil" | "false" | "true" | "..." | "number" | "string" | table | "function" function
    | variable | call | parenthesized
    | "not" expr | "#" expr %prec "not" | "-" expr %prec "not" | "~" expr %prec "not"
    | expr "or" expr | expr "and" expr | expr "<" expr | expr "<=" expr | expr ">" expr
    | expr ">=" expr | expr "==" expr | expr "~=" expr | expr "|" expr | expr "~" expr
    | expr "&" expr | expr "<<" expr | expr ">>" expr | expr ".." expr | expr "+" expr
    | expr "-" expr | expr "*" expr | expr "/" expr | expr "//" expr | expr "%" expr
    | expr "^" expr;
parenthesized: "(" expr ")";
variable: "name" | variable index | call index | parenthesized index;
index: "[" expr "]" | "." "name";
call: variable invocation | call invocation | parenthesized invocation;
invocation: arguments | ":" "name" arguments;
arguments: "(" ")" | "(" exprs ")" | table | "string";
table: "{" "}" | "{" fields "}" | "{" fields separator "}";
fields: field | fields separator field;
separator: "," | ";";
field: "[" expr "]" "=" expr | "name" "=" expr | expr;
