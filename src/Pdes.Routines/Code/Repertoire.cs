using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Loader;

namespace Pdes.Routines;

/// <summary>The code that one type of model can run: that of its assemblies, less that of other models.</summary>
sealed class Repertoire
{
    static readonly ConcurrentDictionary<Type, Repertoire> Known = [];
    static readonly Assembly Library = typeof(Repertoire).Assembly;

    readonly Type[] types;
    readonly int[] indexByNumber;

    Repertoire(Type model)
    {
        HashSet<Assembly> assemblies = [];
        AddWithLibraries(model.Assembly, assemblies);
        types = [.. assemblies.SelectMany(TypesIn).Where(type => !IsOfOtherModel(type, model))];
        Kinds =
        [
            .. types.Where(type => !type.ContainsGenericParameters && RoutineKind.IsRoutine(type))
                .Select(RoutineKind.Of)
                .OrderBy(kind => kind.Name, StringComparer.Ordinal),
        ];
        indexByNumber = new int[Kinds.Select(kind => kind.Number + 1).DefaultIfEmpty().Max()];
        Array.Fill(indexByNumber, -1);
        foreach ((int index, RoutineKind kind) in Kinds.Index()) indexByNumber[kind.Number] = index;
    }

    /// <summary>A frame has its index among these.</summary>
    public RoutineKind[] Kinds { get; }

    public IEnumerable<MethodBase> Methods => types.SelectMany(type => type
        .GetMembers(Naming.Own | BindingFlags.Instance | BindingFlags.Static)
        .OfType<MethodBase>()
        .OrderBy(method => method.MetadataToken));

    public IEnumerable<string> Texts =>
        Methods.SelectMany(Instruction.AllOf).Select(step => step.Text).OfType<string>();

    /// <summary>The names of this library's methods that it calls.</summary>
    HashSet<string> Called => field ??=
    [
        .. Methods.SelectMany(Instruction.AllOf)
            .Select(step => step.Member)
            .Where(member => member is MethodInfo && member.Module.Assembly == Library)
            .Select(method => method!.Name),
    ];

    public static Repertoire Of(Type model) => Known.GetOrAdd(model, type => new(type));

    public bool Calls(string method) => Called.Contains(method);

    [MethodImpl(AggressiveInlining)]
    public int IndexOf(RoutineKind kind)
    {
        int index = (uint)kind.Number < (uint)indexByNumber.Length ? indexByNumber[kind.Number] : -1;
        return index >= 0 ? index : throw Foreign(kind);
    }

    static RoutineException Foreign(RoutineKind kind) => new(kind.Machine.IsGenericType
        ? $"the routine {kind.Name} is generic, or in a generic class. Write it for the one type"
        : $"the routine {kind.Name} belongs to another model. Move it to a class that both can use");

    static void AddWithLibraries(Assembly assembly, HashSet<Assembly> found)
    {
        AssemblyName[] used = assembly.GetReferencedAssemblies();
        if (!Array.Exists(used, name => name.Name == Library.GetName().Name) || !found.Add(assembly)) return;
        AssemblyLoadContext context = AssemblyLoadContext.GetLoadContext(assembly)!;
        foreach (AssemblyName name in used.Where(name => name.Name?.Split('.')[0] is not ("System" or "Microsoft")))
        {
            try
            {
                AddWithLibraries(context.LoadFromAssemblyName(name), found);
            }
            catch (FileNotFoundException)
            {
                // What is not there has no routines to run.
            }
        }
    }

    static IEnumerable<Type> TypesIn(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException partly)
        {
            return partly.Types.OfType<Type>();
        }
    }

    static bool IsOfOtherModel(Type type, Type model) => type.IsAssignableTo(typeof(Model))
        ? !type.IsAssignableFrom(model)
        : type.DeclaringType is { } outer && IsOfOtherModel(outer, model);
}
