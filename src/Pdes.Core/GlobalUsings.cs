global using System.Runtime.CompilerServices;
global using Pdes.Modeling;
global using Pdes.Wording;
global using static System.Runtime.CompilerServices.MethodImplOptions;

[module: SkipLocalsInit]
