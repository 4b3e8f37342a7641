using Pdes.Hosting;
using Pdes.Models;

return new Simulator()
    .AddModels(BuiltInModels.All)
    .AddExamples(typeof(Program).Assembly, runByDefault: "atm-8")
    .Run(args);
