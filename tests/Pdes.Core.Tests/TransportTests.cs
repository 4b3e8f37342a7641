using Pdes.Transport;

namespace Pdes.Core.Tests;

public sealed class TransportTests
{
    [Test]
    public void Threads_pass_the_transport_checks([Values(1, 2, 3, 8)] int ranks, [Values(null, 1)] int? delaySeed) =>
        Assert.That(Runs.OnRanks(ranks, delaySeed, TransportCheck.Run), Is.GreaterThan(ranks));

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
