using Pdes.Transport;

namespace Pdes.Running;

/// <summary>Lets a rank that has no part in a run ask for it to stop, as when a signal reaches that rank alone.</summary>
sealed class StopRelay(ITransport world, IRunObserver? observer)
{
    long sent, received;

    public bool WantsStop
    {
        get
        {
            while (world.Rank == 0 && world.TryReceive(Tag.Stop, out _, out _)) received++;
            return received > 0 || observer?.WantsStop == true;
        }
    }

    /// <summary>Collective. Waits until every rank has done its part, and leaves no request behind for the next run.</summary>
    public void WaitForAll()
    {
        Span<long> requests = [0];
        world.BeginReduce(Reduction.Sum, requests);
        var backoff = new Backoff(world);
        for (; !world.TryEndReduce(requests); backoff.Wait())
        {
            if (sent > 0 || observer?.WantsStop != true) continue;
            world.Send(Tag.Stop, 0, []);
            sent++;
        }

        requests[0] = sent;
        world.Reduce(Reduction.Sum, requests);
        while (world.Rank == 0 && received < requests[0])
        {
            if (world.TryReceive(Tag.Stop, out _, out _)) received++;
            else backoff.Wait();
        }
    }
}
