global using System.Runtime.CompilerServices;
global using System.Runtime.InteropServices;
global using MessagePack;
global using Pdes.Contract;
global using Pdes.Kernel;
global using Pdes.Modeling;
global using Pdes.Native;
global using Pdes.Partitioning;
global using Pdes.Randomness;
global using Pdes.Statistics;
global using Pdes.TimeParallel;
global using Pdes.Transport;
global using Pdes.Wording;
global using static System.Runtime.CompilerServices.MethodImplOptions;

[module: SkipLocalsInit]
