global using System.Runtime.CompilerServices;
global using Pdes.Data.Values;
global using Pdes.Scenarios;
global using Pdes.Transport;
global using Pdes.Wording;
global using static System.Runtime.CompilerServices.MethodImplOptions;
