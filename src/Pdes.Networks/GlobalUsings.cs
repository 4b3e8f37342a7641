global using System.Runtime.CompilerServices;
global using Pdes.Modeling;
global using Pdes.Networks.Accounts;
global using Pdes.Networks.Plans;
global using Pdes.Networks.Routing;
global using Pdes.Networks.Topologies;
global using Pdes.Networks.Traffic;
global using static System.Runtime.CompilerServices.MethodImplOptions;

[module: SkipLocalsInit]
