global using System.Runtime.CompilerServices;
global using Pdes.Modeling;
global using Pdes.Schedules;
global using static System.Runtime.CompilerServices.MethodImplOptions;
