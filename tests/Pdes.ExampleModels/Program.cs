using Pdes.Hosting;

Simulator simulator = new Simulator()
    .AddModel("sir", keys => new Epidemic(keys))
    .AddModel("torus", keys => new Torus(keys))
    .AddModel("shop", keys => new Shop(keys))
    .AddModel("depots", keys => new Depots(keys))
    .AddExamples(typeof(Shop).Assembly, "shop");
if (args is ["calls"]) return Calls.Print(simulator);
if (args is not ["optimise"]) return simulator.Run(args);

// The size of crew that gives the most profit.
ScenarioSource shop = ScenarioSource.Named("shop").With("shops", 1).With("machines", 30);
int best = Enumerable.Range(1, 8)
    .MaxBy(crew => simulator.Simulate(shop.With("crew", crew)).ValueOf("parts") - 4000 * crew);
if (Simulator.Rank == 0) Console.WriteLine($"The best crew is {best}.");
return 0;
