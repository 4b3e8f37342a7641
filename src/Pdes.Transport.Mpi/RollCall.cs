namespace Pdes.Transport.Mpi;

/// <summary>What a rank has come to the others for. Each kind is counted in its own half of one sum.</summary>
enum Errand : long
{
    Exit = 0,
    Command = 1,
    Simulation = 1L << 32,
}

/// <summary>The ranks' programs have gone different ways. Every rank that made a call throws it.</summary>
/// <param name="isThisRanksToTell">True on one of them, which need not be rank 0, as that may have ended.</param>
sealed class OutOfStepException(string message, bool isThisRanksToTell) : Exception(message)
{
    public bool IsThisRanksToTell => isThisRanksToTell;
}

/// <summary>
/// The meeting before each call, and before the exit. A rank whose program has ended stays to answer it,
/// so that no other waits for that rank in vain.
/// </summary>
static class RollCall
{
    /// <summary>Collective.</summary>
    public static void RequireAll(ITransport transport, Errand errand)
    {
        if (transport.Sum((long)errand) == (long)errand * transport.Size) return;
        FirstRanks first = FindFirst(transport, isExiting: false);
        string problem = first.Exiting < transport.Size
            ? $"Rank {first.Exiting} has ended its program, and so cannot take part."
            : "Some ranks have called Run and others Simulate.";
        throw new OutOfStepException(
            $"{problem} Every rank must make the same calls.", isThisRanksToTell: first.Calling == transport.Rank);
    }

    /// <summary>Collective.</summary>
    public static void WaitUntilAllExit(ITransport transport)
    {
        while (transport.Sum((long)Errand.Exit) != 0) FindFirst(transport, isExiting: true);
    }

    static FirstRanks FindFirst(ITransport transport, bool isExiting) => transport.Least(
        isExiting ? new FirstRanks(transport.Rank, transport.Size) : new FirstRanks(transport.Size, transport.Rank));

    readonly record struct FirstRanks(long Exiting, long Calling);
}
