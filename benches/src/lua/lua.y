/* The rules of examples/lua/grammar.rs, with their sugar written out. Where `(` may begin arguments, shifting wins. */
%start Block
%left "or"
%left "and"
%left "<" "<=" ">" ">=" "==" "~="
%left "|"
%left "~"
%left "&"
%left "<<" ">>"
%right ".."
%left "+" "-"
%left "*" "/" "//" "%"
%right "not" "#"
%right "^"
%%
PrefixExp: Var | FunctionCall | "(" Exp ")" ;
Block: Stats | Stats RetStat ;
Stats: | Stats Stat ;
Stat: ";"
    | VarList "=" ExpList
    | FunctionCall
    | "::" "<name>" "::"
    | "break"
    | "goto" "<name>"
    | "do" Block "end"
    | "while" Exp "do" Block "end"
    | "repeat" Block "until" Exp
    | "if" Exp "then" Block ElseIfs Else "end"
    | "for" "<name>" "=" Exp "," Exp Step "do" Block "end"
    | "for" NameList "in" ExpList "do" Block "end"
    | "function" FuncName FuncBody
    | "local" "function" "<name>" FuncBody
    | "local" AttNameList
    | "local" AttNameList "=" ExpList ;
ElseIfs: | ElseIfs "elseif" Exp "then" Block ;
Else: | "else" Block ;
Step: | "," Exp ;
AttNameList: "<name>" Attrib | AttNameList "," "<name>" Attrib ;
Attrib: | "<" "<name>" ">" ;
RetStat: "return" Values | "return" Values ";" ;
Values: | ExpList ;
FuncName: Path | Path ":" "<name>" ;
Path: "<name>" | Path "." "<name>" ;
VarList: Var | VarList "," Var ;
Var: "<name>" | PrefixExp "[" Exp "]" | PrefixExp "." "<name>" ;
NameList: "<name>" | NameList "," "<name>" ;
ExpList: Exp | ExpList "," Exp ;
Exp: "nil" | "false" | "true" | "<numeral>" | LiteralString | "..." | "function" FuncBody | PrefixExp | TableConstructor
    | Exp "or" Exp | Exp "and" Exp
    | Exp "<" Exp | Exp "<=" Exp | Exp ">" Exp | Exp ">=" Exp | Exp "==" Exp | Exp "~=" Exp
    | Exp "|" Exp | Exp "~" Exp | Exp "&" Exp | Exp "<<" Exp | Exp ">>" Exp | Exp ".." Exp
    | Exp "+" Exp | Exp "-" Exp | Exp "*" Exp | Exp "/" Exp | Exp "//" Exp | Exp "%" Exp | Exp "^" Exp
    | "-" Exp %prec "not" | "not" Exp | "#" Exp | "~" Exp %prec "not" ;
FunctionCall: PrefixExp Args | PrefixExp ":" "<name>" Args ;
Args: "(" Values ")" | TableConstructor | LiteralString ;
FuncBody: "(" ParList ")" Block "end" ;
ParList: | NameList | NameList "," "..." | "..." ;
TableConstructor: "{" "}" | "{" Fields "}" | "{" Fields FieldSep "}" ;
Fields: Field | Fields FieldSep Field ;
Field: "[" Exp "]" "=" Exp | "<name>" "=" Exp | Exp ;
FieldSep: "," | ";" ;
LiteralString: "<short>" | "<long>" ;
