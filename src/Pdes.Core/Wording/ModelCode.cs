using System.Collections.Concurrent;
using System.Diagnostics;
using System.Reflection;

namespace Pdes.Wording;

/// <param name="Place">The file and the line; null if they are not known for sure.</param>
sealed record ModelFrame(string Method, string? Place)
{
    public override string ToString() => Place is null ? Method : $"{Method} at {Place}";
}

/// <summary>Tells the code that a user wrote from the simulator's and the runtime's.</summary>
static class ModelCode
{
    // A model refers to one of these.
    const string Core = "Pdes.Core", Routines = "Pdes.Routines";

    static readonly string[] Ours =
        ["Pdes.Hosting", "Pdes.Models", "Pdes.Networks", "Pdes.Papers", Routines, "Pdes.Transport.Mpi"];

    static readonly ConcurrentDictionary<Assembly, bool> Known = [];

    public static bool Includes(Assembly assembly) => Known.GetOrAdd(assembly, IsUsers);

    /// <summary>Whether it is one of the simulator's libraries above this one.</summary>
    public static bool IsOurs(Assembly assembly) => Ours.Contains(assembly.GetName().Name);

    /// <summary>The user's frames of an exception, the innermost first.</summary>
    public static ModelFrame[] FramesOf(Exception error, bool withPlaces)
    {
        var frames = new List<ModelFrame>();
        foreach (StackFrame frame in new StackTrace(error, withPlaces).GetFrames())
        {
            if (frame.GetMethod() is not { DeclaringType: { } type } method || !Includes(type.Assembly)) continue;
            bool hasPlace = frame.GetFileLineNumber() > 0 && !(IsFromSharedCheck(error) && IsOptimised(type.Assembly));
            string? place = hasPlace ? $"{frame.GetFileName()}:{frame.GetFileLineNumber()}" : null;
            string name = NameOf(type, method);

            // The compiler puts a bridge with no source in front of a method that has an "in" parameter.
            bool isBridge = place is null && frames is [.., var inner] && inner.Method == name;
            if (!isBridge) frames.Add(new(name, place));
        }

        return [.. frames];
    }

    /// <summary>Empty for the LP beneath routines, which their author never sees.</summary>
    public static string NameOfProcess(Type type) => type.Assembly.GetName().Name == Routines ? "" : NameOf(type);

    public static string NameOf(Type type) => type.Name.Split('`')[0];

    /// <summary>Optimised code throws these from one place in a method, whichever line has failed.</summary>
    static bool IsFromSharedCheck(Exception error) => error is IndexOutOfRangeException or ArithmeticException;

    static bool IsOptimised(Assembly assembly) =>
        assembly.GetCustomAttribute<DebuggableAttribute>() is not { IsJITOptimizerDisabled: true };

    static bool IsUsers(Assembly assembly) =>
        !assembly.IsDynamic
        && !IsOurs(assembly)
        && Array.Exists(assembly.GetReferencedAssemblies(), reference => reference.Name is Core or Routines);

    /// <summary>A lambda or a local function goes by the method that it is written in.</summary>
    static string NameOf(Type type, MethodBase method)
    {
        string name = method.Name;
        for (; type is { Name: ['<', ..], DeclaringType: { } outer }; type = outer)
            if (name == "MoveNext") name = type.Name;
        if (name.StartsWith('<')) name = name.TrimStart('<').Split('>')[0];
        return name == ".ctor" ? $"the constructor of {NameOf(type)}" : $"{NameOf(type)}.{name.Split('.')[^1]}";
    }
}
