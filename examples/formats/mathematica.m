Print["Loaded"];
M = <|x -> {{Log[x]/(x (x + 1)), \[Epsilon]/(1 - \[Epsilon])}}|>;
