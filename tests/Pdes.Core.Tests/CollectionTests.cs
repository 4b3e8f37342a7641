using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pdes.Contract;
using Pdes.Engines.TimeWarp;
using Pdes.Running;

namespace Pdes.Core.Tests;

/// <summary>The collections of an LP's state, against their .NET counterparts.</summary>
public sealed class CollectionTests
{
    [Test]
    [Category("Wide")]
    public void They_agree_under_rollbacks_and_moves([Range(1, 6)] int seed)
    {
        string scenario = $"model = 'collections'\ntick = 1\nend = 400\nseed = {seed}";
        var options = new RunOptions { SampleEvery = 50, Arranger = () => new RestlessArranger(seed, leastGap: 10) };
        RunResult result = Runs.Run(scenario, new(Protocol.TimeWarp, 2 + seed % 3, DelaySeed: seed) { More = options });
        Assert.That(result.Value("steps"), Is.GreaterThan(5000));
        Assert.That(result.Value("wrong"), Is.Zero);
        Assert.That(result.Figures[TimeWarpCounts.AntiMessagesFigure] * result.Figures[Figure.Moves], Is.Positive);
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(scenario, new()).Answer()));
    }

    [Test]
    public void Memory_follows_what_nested_collections_hold()
    {
        // Kept for ever, the collections of these 6 LPs would take over 30 MB.
        RunResult result = Runs.Run("model = 'nesting'\ntick = 1\nend = 50000", new());
        Assert.That(result.Value("checked"), Is.GreaterThan(100_000));
        Assert.That(result.Value("wrong"), Is.Zero);
        Assert.That(result.Value("bytes"), Is.LessThan(200_000));
    }

    [Test]
    [Category("Wide")]
    public void Reused_memory_survives_rollbacks_and_moves([Range(1, 6)] int seed)
    {
        string scenario = $"model = 'nesting'\ntick = 1\nend = 2000\nseed = {seed}";
        var options = new RunOptions { SampleEvery = 250, Arranger = () => new RestlessArranger(seed, leastGap: 50) };
        RunResult result = Runs.Run(scenario, new(Protocol.TimeWarp, 2 + seed % 3, DelaySeed: seed) { More = options });
        Assert.That(result.Value("wrong"), Is.Zero);
        Assert.That(result.Figures[TimeWarpCounts.AntiMessagesFigure] * result.Figures[Figure.Moves], Is.Positive);
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(scenario, new()).Answer()));
    }

    [Test]
    public void Keys_are_the_same_whatever_their_padding_holds()
    {
        Padded clean = default;
        Padded dirty = default;
        MemoryMarshal.AsBytes(new Span<Padded>(ref dirty)).Fill(0xA5);
        dirty.Flag = false;
        for (int index = 0; index < 3; index++) dirty.Pairs[index] = dirty.Pairs[index] with { Small = 0, Large = 0 };
        Assert.That(KeyBits<Padded>.AreEqual(clean, dirty));
        Assert.That(KeyBits<Padded>.Hash(dirty), Is.EqualTo(KeyBits<Padded>.Hash(clean)));

        dirty.Pairs[2] = new(Small: 0, Large: 1 << 30);
        Assert.That(KeyBits<Padded>.AreEqual(clean, dirty), Is.False);
    }

    readonly record struct Pair(byte Small, int Large);

    [InlineArray(3)]
    struct ThreePairs
    {
        Pair first;
    }

    struct Padded
    {
        public bool Flag;
        public ThreePairs Pairs;
    }
}
