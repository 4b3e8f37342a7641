global using System.Runtime.CompilerServices;
global using System.Runtime.InteropServices;
global using Pdes.Modeling;
global using static System.FormattableString;
global using static System.Runtime.CompilerServices.MethodImplOptions;

[module: SkipLocalsInit]
