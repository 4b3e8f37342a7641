using System.Diagnostics;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>When a waiting rank naps in place of yielding, on a clock that the test moves.</summary>
[NonParallelizable]
public sealed class ContentionTests
{
    const int Cheap = 5, TimeSlice = 4000;

    Contention contention;
    long now;

    [SetUp]
    public void Reset() => (contention, now) = (default, 0);

    [TestCase(3, 0, false)]
    [TestCase(4, 0, true)]
    [TestCase(20, 8, true)]
    [TestCase(1000, 20, false)]
    public void Naps_begin_once_lost_time_slices_outweigh_the_cheap_yields_between_them(
        int slices, int cheapBetween, bool naps)
    {
        bool hasNapped = false;
        for (int slice = 0; slice < slices; slice++)
        {
            for (int cheap = 0; cheap < cheapBetween; cheap++) Yield(Cheap);
            hasNapped |= Yield(TimeSlice);
        }

        Assert.That(hasNapped, Is.EqualTo(naps));
    }

    [TestCase(Cheap, false)]
    [TestCase(TimeSlice, true)]
    public void After_a_while_one_yield_decides_whether_naps_go_on(int microseconds, bool goOn)
    {
        for (int slice = 0; slice < 4; slice++) Yield(TimeSlice);
        now += Stopwatch.Frequency;
        Assert.That(contention.HoldsAt(now), Is.False);
        Assert.That(Yield(microseconds), Is.EqualTo(goOn));
    }

    /// <summary>Returns whether the next wait would nap.</summary>
    bool Yield(int microseconds)
    {
        long began = now;
        now += microseconds * Stopwatch.Frequency / 1_000_000;
        contention.NoteYield(began, now);
        return contention.HoldsAt(now);
    }
}
