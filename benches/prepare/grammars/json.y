%token NUMBER STRING
%%
value: "null" | "true" | "false" | NUMBER | STRING
     | '[' ']' | '[' items ']' | '{' '}' | '{' members '}' ;
items: value | items ',' value ;
members: STRING ':' value | members ',' STRING ':' value ;
