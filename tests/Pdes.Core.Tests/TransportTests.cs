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
    public void A_failure_on_one_thread_ends_the_others() => Assert.That(
        () => Runs.OnRanks(4, null, transport =>
        {
            if (transport.Rank == 2) throw new InvalidOperationException("rank 2 broke");
            transport.Barrier();
            return 0;
        }),
        Throws.InvalidOperationException.With.Message.EqualTo("rank 2 broke"));
}
