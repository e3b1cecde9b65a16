%left '+' '-'
%left '*'
%right '^'
%%
Expr: Expr '+' Expr | Expr '-' Expr | Expr '*' Expr | Expr '^' Expr | '(' Expr ')' | '1' | '2' | '3' | '5';
