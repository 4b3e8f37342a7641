using Pdes.Hosting;
using Pdes.Models;
using Pdes.Networks;
using Pdes.Papers;

return new Simulator()
    .AddModels(BuiltInModels.All)
    .AddModel("network", keys => new NetworkModels().Create(keys))
    .AddExamples(typeof(Program).Assembly, runByDefault: "atm-8")
    .AddPapers()
    .Run(args);
