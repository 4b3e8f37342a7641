using Pdes.Transport;

namespace Pdes.Core.Tests;

public sealed class TransportTests
{
    [Test]
    public void Threads_pass_the_transport_checks([Values(1, 2, 3, 8)] int ranks, [Values(null, 1)] int? delaySeed) =>
        Assert.That(Runs.OnRanks(ranks, delaySeed, TransportCheck.Run), Is.GreaterThan(ranks));

    [Test]
    public void A_group_of_the_first_ranks_passes_them_too([Values(1, 3)] int size)
    {
        var checks = Runs.OnRanks(
            5, 1, world => world.Rank < size ? TransportCheck.Run(new SubsetTransport(world, size)) : 0);
        Assert.That(checks, Is.GreaterThan(size));
    }

    [Test]
    public void Ranks_that_are_numbered_anew_by_host_pass_them_too()
    {
        var dealtOut = new HostMap([0, 1, 2, 0, 1, 2, 0]);
        int[] newRanks = new int[dealtOut.Ranks];
        int checks = Runs.OnRanks(dealtOut, delaySeed: 1, world =>
        {
            ITransport renumbered = RenumberedTransport.ByHost(world);
            newRanks[world.Rank] = renumbered.Rank;
            return TransportCheck.Run(renumbered);
        });
        Assert.That(checks, Is.GreaterThan(dealtOut.Ranks));
        Assert.That(newRanks, Is.EqualTo(new[] { 0, 3, 5, 1, 4, 6, 2 }));
    }

    [Test]
    public void A_subset_of_the_ranks_reduces_like_a_world([Range(1, 11)] int size, [Values(1, 3, 5)] int hostCount)
    {
        var random = new Random(size);
        var hosts = new HostMap([.. Enumerable.Range(0, size + 1).Select(_ => random.Next(hostCount))]);
        int wrong = 0;
        Runs.OnRanks(hosts, delaySeed: size, world =>
        {
            var subset = new SubsetTransport(world, size);
            long rank = world.Rank;
            for (long round = 1; round <= 10 && rank < size; round++)
            {
                Span<long> before = [round * rank];
                subset.Reduce(Reduction.SumBefore, before);
                long[] found = [before[0], subset.Sum(round * rank), subset.Least(round - rank)];
                long[] expected = [round * rank * (rank - 1) / 2, round * size * (size - 1) / 2, round - size + 1];
                if (!found.SequenceEqual(expected)) Interlocked.Increment(ref wrong);
            }

            return true;
        });
        Assert.That(wrong, Is.Zero);
    }

    [Test]
    public void A_failure_on_one_thread_ends_the_others() => Assert.That(
        () => Runs.OnRanks(4, null, transport =>
        {
            if (transport.Rank == 2) throw new InvalidOperationException("rank 2 broke");
            transport.Barrier();
            return 0;
        }),
        Throws.InvalidOperationException.With.Message.EqualTo("rank 2 broke"));
}
