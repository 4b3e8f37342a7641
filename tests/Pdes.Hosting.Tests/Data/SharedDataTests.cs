using Pdes.Contract;
using Pdes.Hosting.Input;
using Pdes.Running;

namespace Pdes.Hosting.Tests.Data;

/// <summary>A model's files on ranks that share no disk, and in a resumed run.</summary>
public sealed class SharedDataTests
{
    const string Toml = """
        model = "walk"
        end = 50
        edges = "edges.csv"
        towns = "towns.csv"
        calls = { file = "calls.csv", column = "t", service = "talk", class = "kind" }
        """;

    [Test]
    public void Other_ranks_get_all_from_rank_0()
    {
        using Scratch scratch = Files();
        string Answer(int ranks) => Runs.OnRanks(ranks, null, transport =>
        {
            using ScenarioLoader loader = NewLoader();
            LoadedScenario loaded = loader.Share(transport, transport.Rank == 0 ? Read(loader, scratch) : null);
            return Simulation.Run(loaded.Scenario.Model, new(Protocol.Window), transport);
        })!.Answer();

        Assert.That(Answer(3), Is.EqualTo(Answer(1)));
    }

    [TestCase("towns.csv", "", false)]
    [TestCase("edges.csv", "a,b,1\nb,c,2\nc,a,4\n", true)]
    [TestCase("edges.csv", "a,b,1\nb,d,2\nd,a,3\n", true)]
    [TestCase("calls.csv", "t,talk,kind\n1,0.5,x\n20,0.75,y\n", true)]
    [TestCase("calls.csv", "t,talk,kind\n1,0.5,x\n20,0.25,z\n", true)]
    public void A_resume_needs_no_file_or_notices_a_change(string file, string changed, bool isRefused)
    {
        using Scratch scratch = Files();
        using ScenarioLoader first = NewLoader(), unchanged = NewLoader(), later = NewLoader();
        LoadedScenario loaded = Read(first, scratch);
        Assert.That(DataOf(unchanged.Unpack(loaded.Packed, [])), Is.EqualTo(DataOf(loaded)));
        Assert.That(loaded.Scenario.Inputs, Has.Count.EqualTo(3));
        Assert.That(loaded.Scenario.Model.Time.Tick, Is.EqualTo(1e-7));

        scratch.Write(file, (file == "edges.csv" ? "from,to,weight\n" : "") + changed);
        if (isRefused) ModelData.AssertRefused(() => later.Unpack(loaded.Packed, []), "has changed since the run");
        else Assert.That(DataOf(later.Unpack(loaded.Packed, [])), Is.EqualTo(DataOf(loaded)));
    }

    /// <summary>What follows the keys, whose order may differ.</summary>
    static byte[] DataOf(LoadedScenario loaded)
    {
        var reader = new MessagePack.MessagePackReader(loaded.Packed);
        reader.Skip();
        return loaded.Packed[(int)reader.Consumed..];
    }

    static Scratch Files()
    {
        var scratch = new Scratch();
        scratch.Write("edges.csv", "from,to,weight\na,b,1\nb,c,2\nc,a,3\n");
        scratch.Write("towns.csv", "name,people\na,5\nb,70\nc,11\n");
        scratch.Write("calls.csv", "t,talk,kind\n1,0.5,x\n20,0.25,y\n");
        return scratch;
    }

    static ScenarioLoader NewLoader() => new(new() { ["walk"] = keys => new Walk(keys) }, new());

    static LoadedScenario Read(ScenarioLoader loader, Scratch scratch) =>
        loader.Read(new("walk.toml", []) { Text = (Toml, scratch.Folder) });

    sealed class Walk : Model<int>
    {
        public readonly Graph Graph;
        public readonly Column<long> People;
        public readonly Recording Calls;

        public Walk(ScenarioKeys keys)
        {
            Graph = keys.Graph("edges");
            People = keys.Rows("towns").Whole("people");
            Calls = keys.Recording("calls", RecordingColumns.Service | RecordingColumns.Class)!;
        }

        protected override void Build(Layout<int> layout) =>
            layout.ConnectGraph(layout.Add(Graph.NodeCount, _ => new Town()), Graph, Calls.MinServiceTicks);

        protected internal override void Summarize(Report report)
        {
        }
    }

    struct Town : IProcess<int>
    {
        public readonly void Start(ref Context<int> sim) => sim.Send(sim.Self, 0, sim.Self);

        public readonly void Handle(in int step, ref Context<int> sim)
        {
            var model = sim.Model<Walk>();
            int way = step % 2;
            sim.Digest(model.People[sim.Self] + model.Calls.ClassOf(way) + (long)model.Graph.Weights(sim.Self)[way]);
            sim.Send(model.Graph.Neighbours(sim.Self)[way], model.Calls.ServiceTicksOf(way), step + 1);
        }
    }
}
