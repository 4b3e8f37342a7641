using MathNet.Numerics.Distributions;
using Pdes.Running;
using Pdes.Statistics;
using Pdes.Testing.Models;

namespace Pdes.Core.Tests;

public sealed class StatisticsTests
{
    [Test]
    public void Moments_are_exact_however_the_samples_are_split()
    {
        static Scripted Create() =>
            new() { Count = 3, Start = (ref sim, model) => sim.Observe(model.Samples, 1_000_000_001 + sim.Self) };
        RunResult result = Everywhere.Agree(Create, end: 1);
        Assert.That((result.Value("mean"), result.Value("variance")), Is.EqualTo((1_000_000_002.0, 1.0)));
    }

    [Test]
    public void A_tally_is_exact_past_64_bits_and_below_zero()
    {
        // Thirty additions of 2^62 fall in one batch, and the negative ones leave 29 of them.
        RunResult result = Everywhere.Agree(() => new Scripted
        {
            Count = 3,
            Start = (ref sim, _) => sim.Send(sim.Self, 1, 0),
            Handle = (_, ref _, ref sim, model) =>
            {
                for (int added = 0; added < 10; added++) sim.Add(model.Total, 1L << 62);
                if (sim.Self > 0) sim.Add(model.Total, -(1L << 61));
            },
        }, end: 10);
        Assert.That(result.Value("total"), Is.EqualTo(29 * Math.Pow(2, 62)));
    }

    [Test]
    public void Quantiles_match_the_sorted_values_however_a_histogram_was_put_together([Values(5, 20, 62)] int bits)
    {
        var random = new Random(bits);
        long[] values =
            [.. Enumerable.Range(0, 4000).Select(_ => random.NextInt64(1L << bits) >> random.Next(bits / 2))];
        LogHistogram whole = new(), small = new(), large = new(), read = new();
        foreach (long value in values)
        {
            if (whole.TakesQuickly(value)) whole.AddQuickly(value, batch: 0);
            else whole.Add(value, 1);
            (value < 1L << (bits - 2) ? small : large).Add(value, 1);
        }

        var reader = new MessagePack.MessagePackReader(Transport.Packing.Pack(small.Write));
        read.Absorb(large);
        read.Absorb(ref reader);
        Array.Sort(values);
        foreach (int percent in (int[])[1, 25, 50, 99, 100])
        {
            double exact = values[40 * percent - 1];
            Assert.That(whole.Quantile(percent / 100.0), Is.EqualTo(exact).Within(1.6).Percent);
            Assert.That(read.Quantile(percent / 100.0), Is.EqualTo(whole.Quantile(percent / 100.0)));
        }
    }

    [Test]
    public void A_count_that_is_taken_back_leaves_no_trace_in_a_quantile_without_extremes()
    {
        LogHistogram direct = new(), corrected = new();
        direct.Add(10_000, 1);
        foreach ((long value, int count) in new[] { (10_001L, 1), (10_001, -1), (10_000, 1) })
            corrected.Add(value, count);
        Assert.That(corrected.Quantile(1, usesExtremes: false), Is.EqualTo(direct.Quantile(1, usesExtremes: false)));
    }

    [Test]
    public void Without_samples_there_are_no_values()
    {
        RunResult result = Runs.Run(_ => new Scripted { Count = 1 }, end: 100, new());
        Assert.That(new[] { result["mean"], result["variance"] }, Is.All.EqualTo(default(Estimate)));
    }

    [Test]
    public void Batches_do_not_depend_on_the_order_of_additions()
    {
        var tally = new Tally(1);
        long[] times = [.. Enumerable.Range(0, 1000).Select(time => (long)time)];
        Ledger forward = new(1, warmup: 10), early = new(1, warmup: 10), late = new(1, warmup: 10);
        foreach (long time in times) forward.Add(tally, time, 1);
        foreach (long time in times.Reverse()) (time < 100 ? early : late).Add(tally, time, 1);
        early.Absorb(late);

        // One a tick, so each batch holds its own length: 61 batches of 16, and the 14 ticks left.
        Int128[] expected = [.. Enumerable.Repeat<Int128>(16, 61), 14];
        Assert.That(forward.BatchLengths(1000), Is.EqualTo(expected));
        foreach (Ledger ledger in (Ledger[])[forward, early])
        {
            var sums = new Int128[62];
            ledger.ReadRow(tally, sums);
            Assert.That(sums, Is.EqualTo(expected));
        }
    }

    [Test]
    public void Symmetric_batches_get_the_textbook_interval()
    {
        // Mean 5.5 and standard deviation 3.02765, with t(9) = 2.26216.
        double[] ones = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1];
        Estimate estimate = BatchMeans.Ratio(5.5, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], ones, areIndependent: true);
        Assert.That(new[] { estimate.Low, estimate.High }, Is.EqualTo(new[] { 3.33415, 7.66585 }).Within(1e-4));
    }

    [Test]
    public void Intervals_cover_the_mean_of_lopsided_batches()
    {
        var law = new Gamma(shape: 0.5, rate: 0.5, new Random(1));
        double[] ones = [.. Enumerable.Repeat(1.0, 40)];
        int covered = Enumerable.Range(0, 4000).Count(_ =>
        {
            double[] batches = [.. law.Samples().Take(ones.Length)];
            Estimate estimate = BatchMeans.Ratio(batches.Average(), batches, ones, areIndependent: true);
            return estimate is { Low: <= 1, High: >= 1 };
        });
        Assert.That(covered / 4000.0, Is.EqualTo(0.95).Within(0.015));
    }
}
