namespace Pdes.Hosting.Tests.Migrating;

/// <summary>Models whose tally arrays or levels have changed, through the command line.</summary>
[NonParallelizable]
public sealed class ChangedSumsTests
{
    const string Original = "t a2 b2 x1 y1";

    [TestCase("t a2 x1 y1", "tally array number 2, b, is gone")]
    [TestCase("t a2 b2 c2 x1 y1", "tally array number 3, c, is not in it")]
    [TestCase("t b2 a2 x1 y1", "tally array number 1 was a and is now b")]
    [TestCase("t a3 b1 x1 y1", "tally array number 1 had 2 items and now has 3")]
    [TestCase("t a2 b2 x1", "level number 2, y, is gone")]
    [TestCase("t a2 b2 y1 x1", "level number 1 was x and is now y")]
    [TestCase("a2 b2 x1 t y1", "level number 1 has moved among the tallies")]
    [TestCase("t a2 b2 x1 y3", "level number 2 has another time between its points")]
    public void A_change_is_refused(string sums, string message)
    {
        using var scratch = new Scratch();
        Exit exit = Resume(sums, scratch);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.ErrorLines, Has.One.Contains("does not fit").And.One.Contains(message));
    }

    [Test]
    public void A_plain_tally_can_be_added_after_them()
    {
        using var scratch = new Scratch();
        Exit resumed = Resume($"{Original} + t", scratch);
        Assert.That(resumed.Answer, Is.EqualTo(Of(Original).Run("run", Build.Scenario(scratch, end: 20)).Answer));
    }

    [TestCase("a2 x1 + b2", "A tally array cannot be made after BeginAdditions()")]
    [TestCase("a2 x1 + y1", "A level cannot be made after BeginAdditions()")]
    public void Neither_can_be_an_addition(string sums, string message)
    {
        using var scratch = new Scratch();
        Exit exit = Of(sums).Run("run", Build.Scenario(scratch));
        Assert.That(exit.Code, Is.Not.Zero);
        Assert.That(exit.ErrorLines, Has.One.Contains(message));
    }

    static Build Of(string sums) => new(() => new Sums(sums));

    static Exit Resume(string sums, Scratch scratch)
    {
        Of(Original).Run("run", Build.Scenario(scratch, end: 10), "--checkpoint", scratch["saved"]);
        return Of(sums).Run("resume", scratch["saved"], "--set", "end=20", "--threads", "2");
    }

    /// <summary>Each word is a field, with an array's length or a level's spacing.</summary>
    sealed class Sums : Model<byte>
    {
        readonly TallyArray a, b, c;
        readonly LevelTally x, y;

        public Sums(string words)
        {
            foreach (string word in words.Split(' '))
            {
                int size = word[^1] - '0';
                if (word[0] == '+') BeginAdditions();
                if (word[0] == 't') NewTally();
                if (word[0] == 'a') a = NewTallyArray(size);
                if (word[0] == 'b') b = NewTallyArray(size);
                if (word[0] == 'c') c = NewTallyArray(size);
                if (word[0] == 'x') x = NewLevelTally(size);
                if (word[0] == 'y') y = NewLevelTally(size);
            }
        }

        protected override void Build(Layout<byte> layout) => layout.Add(2, _ => new Counter());

        protected internal override void Summarize(Report report)
        {
            report.Add("items", new(report[a].Sum() + b.Length + c.Length));
            report.Add("x", report[x].Per(report.Elapsed));
            report.Add("y", report[y].Per(report.Elapsed));
        }

        readonly struct Counter : IProcess<byte>
        {
            public void Start(ref Context<byte> sim) => sim.Send(sim.Self, 1, 0);

            public void Handle(in byte message, ref Context<byte> sim)
            {
                sim.Add(sim.Model<Sums>().a, sim.Self, sim.Now);
                sim.Change(sim.Model<Sums>().x, 1);
                sim.Send(sim.Self, 1, 0);
            }
        }
    }
}
