using Pdes.Hosting;
using Pdes.Networks;

NetworkModels networks = new NetworkModels()
    .WithScheduler("fair", _ => new FairQueue())
    .WithTransport("vegas", keys => new Vegas(keys.Number("queued", min: 1, fallback: 3)));
return new Simulator()
    .AddModel("network", networks.Create)
    .AddExamples(typeof(Vegas).Assembly, "fair-share")
    .Run(args);
