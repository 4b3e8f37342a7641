using System.Collections.Concurrent;
using System.Reflection;

namespace Pdes.Native;

/// <summary>
/// Hot methods are marked for full optimisation, and are compiled on the host so that they use its vector
/// instructions. Doing that during set-up keeps ranks from stalling one another on the first events.
/// </summary>
static class HotCode
{
    const BindingFlags Declared = BindingFlags.DeclaredOnly
        | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    static readonly ConcurrentDictionary<Type, object> Compiled = [];

    public static void Compile(object[] instances, params Type[] types)
    {
        foreach (object instance in instances)
            for (Type? type = instance.GetType(); type is not null; type = type.BaseType) Compile(type);
        foreach (Type type in types) Compile(type);
    }

    /// <summary>An LP's type, and the structs that its state is made of, as its handler may call any of them.</summary>
    public static void CompileState(Type state)
    {
        if (state.IsPrimitive || state.IsEnum || Compiled.ContainsKey(state)) return;
        Compile(state);
        foreach (FieldInfo field in state.GetFields(FieldLayout.OfInstance)) CompileState(field.FieldType);
    }

    static void Compile(Type type)
    {
        if (!Compiled.TryAdd(type, true)) return;
        RuntimeTypeHandle[] arguments = Array.ConvertAll(type.GenericTypeArguments, argument => argument.TypeHandle);
        foreach (MethodInfo method in type.GetMethods(Declared))
        {
            if (method.IsGenericMethod) continue;
            if (method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization))
                RuntimeHelpers.PrepareMethod(method.MethodHandle, arguments);
        }
    }
}
