%token NAME NUMBER
%left "||"
%left "&&"
%left '|'
%left '&'
%left "==" "!="
%left '<' '>'
%left '+' '-'
%left '*' '/' '%'
%right '!'
%%
program: statements ;
statements: %empty | statements statement ;
block: '{' statements '}' ;
statement: "let" NAME '=' expr ';'
         | "if" expr block
         | "if" expr block "else" block
         | "while" expr block
         | "return" expr ';'
         | expr ';' ;
arguments: expr | arguments ',' expr ;
expr: expr "||" expr | expr "&&" expr | expr '|' expr | expr '&' expr
    | expr "==" expr | expr "!=" expr | expr '<' expr | expr '>' expr
    | expr '+' expr | expr '-' expr | expr '*' expr | expr '/' expr | expr '%' expr
    | '!' expr | '-' expr %prec '!'
    | NUMBER | NAME | NAME '(' ')' | NAME '(' arguments ')' | '(' expr ')' ;
