namespace Pdes.Testing.Models;

/// <summary>A depot and its shops, laid out as a user might: one <c>Add</c> and two <c>Connect</c>s a shop.</summary>
sealed class ShopsModel : Model<int>
{
    readonly int shops;
    readonly Tally deliveries;

    public ShopsModel(ScenarioKeys keys)
    {
        shops = (int)keys.Whole("shops", 1, 10_000_000);
        deliveries = NewTally();
    }

    protected override void Build(Layout<int> layout)
    {
        ProcessRange depot = layout.Add(1, _ => new Depot());
        for (int index = 0; index < shops; index++)
        {
            ProcessRange shop = layout.Add(1, _ => new Shop());
            layout.Connect(shop, depot, lookahead: 1);
            layout.Connect(depot, shop, lookahead: 2);
        }
    }

    protected internal override void Summarize(Report report) => report.Count("deliveries", deliveries);

    readonly struct Depot : IProcess<int>
    {
        public void Handle(in int message, ref Context<int> sim) => sim.Send(message, after: 2, 0);
    }

    readonly struct Shop : IProcess<int>
    {
        public void Start(ref Context<int> sim) => sim.Send(0, after: 1, sim.Self);

        public void Handle(in int message, ref Context<int> sim) => sim.Add(sim.Model<ShopsModel>().deliveries, 1);
    }
}
