/* The language of ranked.y, with a rule for each level of precedence. */
%token NAME NUMBER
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
expr: conjunction | expr "||" conjunction ;
conjunction: union | conjunction "&&" union ;
union: intersection | union '|' intersection ;
intersection: equality | intersection '&' equality ;
equality: comparison | equality "==" comparison | equality "!=" comparison ;
comparison: sum | comparison '<' sum | comparison '>' sum ;
sum: product | sum '+' product | sum '-' product ;
product: unary | product '*' unary | product '/' unary | product '%' unary ;
unary: primary | '!' unary | '-' unary ;
primary: NUMBER | NAME | NAME '(' ')' | NAME '(' arguments ')' | '(' expr ')' ;
