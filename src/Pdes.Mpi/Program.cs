using Pdes.Hosting;
using Pdes.Models;
using Pdes.Papers;

return new Simulator()
    .AddModels(BuiltInModels.All)
    .AddExamples(typeof(Program).Assembly, runByDefault: "atm-8")
    .AddPapers()
    .Run(args);
