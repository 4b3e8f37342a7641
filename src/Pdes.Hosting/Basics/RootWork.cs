namespace Pdes.Hosting;

/// <summary>Checks that end all ranks in good order when they fail.</summary>
static class RootWork
{
    /// <summary>
    /// Collective. Rank 0 reads or checks the user's input, and gets the value. If that is bad, all ranks throw.
    /// </summary>
    public static T? OnRoot<T>(this ITransport transport, Func<T> work) where T : class
    {
        T? value = null;
        string? problem = null;
        try
        {
            if (transport.Rank == 0) value = work();
        }
        catch (Exception error) when (IsBadInput(error))
        {
            problem = error.Message;
        }

        AgreedFailureException.ThrowIfRootFailed(transport, problem, isBadInput: true);
        return value;
    }

    /// <summary>Collective. On rank 0, the failure of the lowest rank that has one; otherwise null.</summary>
    public static string? FirstFailure(this ITransport transport, string? own)
    {
        byte[][] all = transport.Gather(Packing.Pack((ref writer) => writer.Write(own)));
        return all.Select(packed => new MessagePackReader(packed).ReadString()).OfType<string>().FirstOrDefault();
    }

    public static bool IsBadInput(Exception error) =>
        error is ScenarioException or InvalidDataException or BadInputException;
}
