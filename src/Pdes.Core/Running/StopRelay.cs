namespace Pdes.Running;

/// <summary>Lets a rank that has no part in a run ask for it to stop, as when a signal reaches it alone.</summary>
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

    /// <summary>Collective. Waits until every rank has done its part, and leaves no request for the next run.</summary>
    public void WaitForAll()
    {
        var backoff = new Backoff(world);
        world.BeginLeast(0L);
        while (!world.TryEndLeast(out long _))
        {
            if (sent == 0 && observer?.WantsStop == true)
            {
                world.Send(Tag.Stop, 0, []);
                sent++;
            }

            backoff.Wait();
        }

        long requests = world.Sum(sent);
        while (world.Rank == 0 && received < requests)
        {
            if (world.TryReceive(Tag.Stop, out _, out _)) received++;
            else backoff.Wait();
        }
    }
}
