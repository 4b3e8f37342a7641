using Pdes.Hosting.Tests.Migrating;
using Pdes.Partitioning;

namespace Pdes.Hosting.Tests.Data;

/// <summary>A model with a graph and a table: its links, and its resume through the command line.</summary>
[NonParallelizable]
public sealed class ResumedDataTests
{
    static readonly Build Program = new(keys => new Tour(keys));

    [TestCase("other.csv")]
    [TestCase("towns.csv")]
    public void A_resume_goes_on_with_the_data_that_the_run_began_with(string changedFile)
    {
        using var scratch = new Scratch();
        Exit unbroken = Program.Run("run", Save(scratch), "--set", "end=60");
        scratch.Write(changedFile, "name,people\na,1\nb,1\nc,1\n");
        Assert.That(Resume(scratch).Answer, Is.EqualTo(unbroken.Answer));
    }

    [Test]
    public void A_changed_graph_is_refused()
    {
        using var scratch = new Scratch();
        Save(scratch);
        scratch.Write("edges.csv", "from,to\na,b\na,c\n");
        Exit exit = Resume(scratch);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.ErrorLines, Has.One.Contains("edges.csv").And.One.Contains("has changed since the run"));
    }

    [Test]
    public void A_graphs_links_keep_their_order_and_take_no_room() => ModelData.Read("0,2\n1,0\n", "", keys =>
    {
        Graph graph = keys.Graph("data");
        var blueprint = new Kernel.Blueprint<int>();
        var layout = new Layout<int>(blueprint);
        ProcessRange hub = layout.Add(1, _ => new Town()), towns = layout.Add(3, _ => new Town());
        layout.Connect(hub, towns, 5);
        long bytes = blueprint.Links.Bytes;
        layout.ConnectGraph(towns, graph, 7);
        Assert.That(blueprint.Links.Bytes, Is.EqualTo(bytes));

        layout.Connect(towns, hub, 9);
        Link[] links = [new(hub, towns, 5), new(1, 3, 7), new(1, 2, 7), new(2, 1, 7), new(3, 1, 7), new(towns, hub, 9)];
        Assert.That(blueprint.Links.ToArray(), Is.EqualTo(links));
        Assert.That(blueprint.Links.Count, Is.EqualTo(links.LongLength));
        return graph;
    });

    static string Save(Scratch scratch)
    {
        scratch.Write("edges.csv", "from,to\na,b\nb,c\nc,a\n");
        scratch.Write("towns.csv", "name,people\na,5\nb,70\nc,11\n");
        string scenario =
            scratch.Write("m.toml", "model = 'm'\ntick = 1\nend = 25\nedges = 'edges.csv'\ntowns = 'towns.csv'");
        Assert.That(Program.Run("run", scenario, "--checkpoint", scratch["saved"]).Code, Is.Zero);
        return scenario;
    }

    static Exit Resume(Scratch scratch) =>
        Program.Run("resume", scratch["saved"], "--set", "end=60", "--threads", "3", "--protocol", "window");

    sealed class Tour(ScenarioKeys keys) : Model<int>
    {
        public readonly Graph Roads = keys.Graph("edges");
        public readonly Column<long> People = keys.Rows("towns").Whole("people");

        protected override void Build(Layout<int> layout) =>
            layout.ConnectGraph(layout.Add(Roads.NodeCount, _ => new Town()), Roads, lookahead: 1);

        protected internal override void Summarize(Report report) => report.Add("people", new(People[1]));
    }

    readonly struct Town : IProcess<int>
    {
        public void Start(ref Context<int> sim) => sim.Send(sim.Self, 0, 0);

        public void Handle(in int message, ref Context<int> sim)
        {
            var model = sim.Model<Tour>();
            ReadOnlySpan<int> neighbours = model.Roads.Neighbours(sim.Self);
            sim.Digest(model.People[sim.Self]);
            sim.Send(neighbours[sim.Random.Next(neighbours.Length)], 1, 0);
        }
    }
}
