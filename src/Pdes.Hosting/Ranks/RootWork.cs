using System.Reflection;
using MessagePack;

namespace Pdes.Hosting.Ranks;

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
        catch (Exception error) when (error is ScenarioException or InvalidDataException or BadInputException)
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

    /// <summary>
    /// Collective. Ranks exchange raw structs, so all must be the same build of the simulator and of the models.
    /// </summary>
    public static void RefuseMixedBuilds(this ITransport transport, ModelCatalog models)
    {
        IEnumerable<Module> ofModels = models.Values.Select(create => create.Method.Module).Distinct();
        Module[] modules = [typeof(Model).Module, typeof(Simulator).Module, .. ofModels];
        long build = 0;
        foreach (Module module in modules) build ^= BitConverter.ToInt64(module.ModuleVersionId.ToByteArray());

        bool isLikeRoot = transport.FromRoot(build) == build;
        long firstOther = transport.Least<long>(isLikeRoot ? transport.Size : transport.Rank);
        if (firstOther == transport.Size) return;
        string problem = $"Rank {firstOther} runs another version or build of the program than rank 0, "
            + $"which has {Simulator.Version}. Put one build on all hosts, as run-cluster.sh --copy does.";
        throw AgreedFailureException.BadInput(problem);
    }
}
