using System.Reflection;
using System.Runtime.Loader;
using Pdes.Data;

namespace Pdes.Hosting;

/// <summary>Tells one build of the program from another: the simulator, the models and their libraries.</summary>
static class BuildIdentity
{
    public static string Version { get; } = typeof(BuildIdentity).Assembly.GetName().Version!.ToString(3);

    /// <summary>Collective. Ranks exchange raw structs, so all must be the same build.</summary>
    public static void RefuseMixedBuilds(this ITransport transport, ModelCatalog models)
    {
        long build = Of(models.Values.Select(create => create.Method.Module.Assembly));
        bool isLikeRoot = transport.FromRoot(build) == build;
        long firstOther = transport.Least<long>(isLikeRoot ? transport.Size : transport.Rank);
        if (firstOther == transport.Size) return;
        string problem = $"Rank {firstOther} runs another version or build of the program than rank 0, "
            + $"which has {Version}. Put one build on all hosts, as run-cluster.sh --copy does.";
        throw AgreedFailureException.BadInput(problem);
    }

    /// <summary>
    /// Of all that the program came with, and of the plug-ins that it has loaded from elsewhere. A model may reach any
    /// of these by its name alone. Loading them takes too long for every start.
    /// </summary>
    public static long OfWholeProgram()
    {
        string listed = AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") as string ?? "";
        IEnumerable<Assembly?> shipped = listed.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(path => Load(new(Path.GetFileNameWithoutExtension(path)), AssemblyLoadContext.Default));
        IEnumerable<Assembly> loaded = AppDomain.CurrentDomain.GetAssemblies()
            .Where(assembly => !assembly.IsDynamic && !IsOfRuntime(assembly.GetName()));
        return Of(shipped.OfType<Assembly>().Concat(loaded));
    }

    /// <summary>Of the simulator, these assemblies, and all that those refer to.</summary>
    static long Of(IEnumerable<Assembly> roots)
    {
        HashSet<Assembly> all = [typeof(Model).Assembly, typeof(DataFile).Assembly, typeof(BuildIdentity).Assembly];
        foreach (Assembly root in roots) Add(root);
        return all.Select(assembly => BitConverter.ToInt64(assembly.ManifestModule.ModuleVersionId.ToByteArray()))
            .Distinct()
            .Aggregate((one, other) => one ^ other);

        void Add(Assembly? assembly)
        {
            if (assembly is null || !all.Add(assembly)) return;
            AssemblyLoadContext context = AssemblyLoadContext.GetLoadContext(assembly)!;
            foreach (AssemblyName used in assembly.GetReferencedAssemblies()) Add(Load(used, context));
        }
    }

    /// <summary>Hosts may have different patches of the runtime, which change no answer.</summary>
    static bool IsOfRuntime(AssemblyName name) =>
        name.Name?.Split('.') is ["System" or "netstandard" or "mscorlib" or "WindowsBase", ..]
            or ["Microsoft", "Win32" or "CSharp" or "VisualBasic", ..];

    /// <summary>Null for a part of the runtime, and for what is referred to but not there.</summary>
    static Assembly? Load(AssemblyName name, AssemblyLoadContext context)
    {
        try
        {
            return IsOfRuntime(name) ? null : context.LoadFromAssemblyName(name);
        }
        catch (Exception error) when (error is IOException or BadImageFormatException)
        {
            return null;
        }
    }
}
