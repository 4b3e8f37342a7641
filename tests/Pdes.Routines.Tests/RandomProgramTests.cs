using Pdes.Contract;
using Pdes.Routines.Tests.Programs;
using Pdes.Routines.Tests.Reference;

namespace Pdes.Routines.Tests;

/// <summary>Random programs that mix all operations. <c>PDES_PROGRAMS=10</c> runs ten times as many.</summary>
public sealed class RandomProgramTests
{
    static readonly int Times = int.TryParse(Environment.GetEnvironmentVariable("PDES_PROGRAMS"), out int more)
        ? more
        : 1;

    [Test]
    [Category("Wide")]
    public void They_do_what_a_plain_interpreter_does([Range(0, 7)] int batch)
    {
        const int End = 120, InBatch = 40;
        int lines = 0;
        foreach (int seed in Enumerable.Range(batch * InBatch * Times, InBatch * Times))
        {
            Playbook book = new Playwright(seed).Write(sites: 2 + seed % 2);

            // A task goes on at once only where there is no context to post it to.
            Interpreter plain = Task.Run(() => new Interpreter(book, End)).GetAwaiter().GetResult();
            var onlooker = new Onlooker();
            RunResult result = Runs.Run(() => Load(book, End, prints: true), new(), _ => onlooker);
            string[] log = [.. onlooker.Lines.Where(line => !line.Contains("for ever", StringComparison.Ordinal))];
            Assert.That(BySite(log), Is.EqualTo(BySite(plain.Log)), $"seed {seed}");
            AssertPoolsAgree(result, plain, End, seed);
            lines += log.Length;
        }

        Assert.That(lines, Is.GreaterThan(200 * InBatch));
    }

    [Test]
    [Category("Wide")]
    public void They_keep_their_answer_under_every_protocol([Range(1, 16)] int seed)
    {
        Playbook book = new Playwright(seed).Write(sites: 7);
        string expected = Runs.Run(() => Load(book, end: 300), new()).Answer();
        foreach (Protocol protocol in Runs.ParallelLpProtocols)
        {
            RunResult result =
                Runs.Run(() => Load(book, end: 300), new(protocol, Ranks: 2 + seed % 3, DelaySeed: seed));
            Assert.That(result.Answer(), Is.EqualTo(expected), protocol.Name);
        }
    }

    [Test]
    public void Time_Warp_does_roll_them_back()
    {
        Playbook book = new Playwright(seed: 3).Write(sites: 8);
        RunResult result = Runs.Run(() => Load(book, end: 1000), new(Protocol.TimeWarp, Ranks: 4, DelaySeed: 1));
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(() => Load(book, end: 1000), new()).Answer()));
        Assert.That(result.Figures[Figure.RolledBackEvents], Is.GreaterThan(100));
    }

    [Test]
    [Category("Wide")]
    public void They_keep_it_through_moves_and_resumes([Range(21, 36)] int seed)
    {
        Playbook book = new Playwright(seed).Write(sites: 9);
        var store = new MemoryStore();
        RunResult? result = null;
        long moves = 0;
        foreach (int leg in (int[])[1, 2, 3])
        {
            var options = new RunOptions(Protocol.TimeWarp)
            {
                SampleEvery = 10,
                Arranger = () => new RestlessArranger(10 * seed + leg, leastGap: 5),
            };
            result = store.Run(() => Load(book, end: 70 * leg), options, ranks: 2 + (seed + leg) % 3);
            moves += result.Figures[Figure.Moves];
        }

        Assert.That(result!.Answer(), Is.EqualTo(Runs.Run(() => Load(book, end: 210), new()).Answer()));
        Assert.That(moves, Is.Positive);
    }

    static Model Load(Playbook book, int end, bool prints = false) =>
        Runs.Load(keys => new PlayedModel(keys, book, prints), end, $"{Playbook.Scenario}sites = {book.Sites}");

    static string[] BySite(IEnumerable<string> log) =>
        [.. log.OrderBy(line => line.Split(' ')[1], StringComparer.Ordinal)];

    static void AssertPoolsAgree(RunResult result, Interpreter plain, int end, int seed)
    {
        for (int pool = 0; pool < Playbook.PoolSizes.Length; pool++)
        {
            long[] waits = [.. plain.Towns.SelectMany(town => town.Pools.Waits[pool])];
            double inUse = plain.Towns.Average(town => town.Pools.TimeInUse[pool]) / end;
            double?[] expected = [waits.Length, waits is [] ? null : waits.Average(), inUse];
            string[] metrics = ["served", "mean_wait", "mean_in_use"];
            double?[] found = Array.ConvertAll(metrics, name => result[$"pool{pool}.{name}"].Value);
            Assert.That(found, Is.EqualTo(expected).Within(1e-9), $"seed {seed}, pool {pool}");
        }
    }
}
