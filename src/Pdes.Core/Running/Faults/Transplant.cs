using System.Reflection;

namespace Pdes.Running;

/// <summary>
/// Copies objects into the types of <see cref="UnoptimisedCode"/>, without running a constructor. Those with nothing
/// of the user's in their type are shared, as a model does not change.
/// </summary>
sealed class Transplant
{
    const BindingFlags Declared = Declarations.OwnMembers;

    static readonly MethodInfo HasReferences =
        typeof(RuntimeHelpers).GetMethod(nameof(RuntimeHelpers.IsReferenceOrContainsReferences))!;

    readonly UnoptimisedCode code = UnoptimisedCode.Shared;
    readonly Dictionary<object, object> copies = new(ReferenceEqualityComparer.Instance);

    // In place of recursion, which a long chain of objects would overflow.
    readonly Queue<(object Original, object Copy)> unfilled = [];

    public static T Of<T>(T original) where T : class
    {
        var transplant = new Transplant();
        object copy = transplant.Copy(original)!;
        while (transplant.unfilled.TryDequeue(out (object Original, object Copy) next))
            transplant.Fill(next.Original, next.Copy);
        return (T)copy;
    }

    object? Copy(object? original)
    {
        if (original is null) return null;
        if (original is Delegate function) return CopyDelegate(function);
        Type twin = code.TwinOf(original.GetType());
        if (twin == original.GetType()) return original;
        if (twin.IsValueType) return CopyValue(original, twin);
        if (copies.TryGetValue(original, out object? copy)) return copy;

        copy = original is Array array
            ? Array.CreateInstanceFromArrayType(twin, [.. Enumerable.Range(0, array.Rank).Select(array.GetLength)])
            : RuntimeHelpers.GetUninitializedObject(twin);
#pragma warning disable CA1816 // What a finaliser would free belongs to the original.
        GC.SuppressFinalize(copy);
#pragma warning restore CA1816
        copies[original] = copy;
        unfilled.Enqueue((original, copy));
        return copy;
    }

    object? CopyValue(object original, Type twin)
    {
        // By its bytes if possible, as the fields of an inline array show only its first element.
        if (HasReferences.MakeGenericMethod(twin).Invoke(null, null) is false)
            return RuntimeHelpers.Box(ref Unsafe.As<StrongBox<byte>>(original).Value, twin.TypeHandle);
        object copy = RuntimeHelpers.GetUninitializedObject(twin);
        Fill(original, copy);
        return copy;
    }

    Delegate? CopyDelegate(Delegate function)
    {
        if (!function.HasSingleTarget)
            return Delegate.Combine(Array.ConvertAll(function.GetInvocationList(), CopyDelegate));
        MethodInfo method = function.Method;
        if (method.DeclaringType is not { } owner) return function;
        MethodInfo twin = Array.Find(
            code.TwinOf(owner).GetMethods(Declared | BindingFlags.Static),
            candidate => candidate.MetadataToken == method.MetadataToken)!;
        if (method.IsGenericMethod)
            twin = twin.MakeGenericMethod(Array.ConvertAll(method.GetGenericArguments(), code.TwinOf));
        return twin.CreateDelegate(code.TwinOf(function.GetType()), Copy(function.Target));
    }

    void Fill(object original, object copy)
    {
        if (original is Array array)
        {
            FillArray(array, (Array)copy);
            return;
        }

        for (Type? type = original.GetType(); type is not null; type = type.BaseType)
            foreach (FieldInfo field in type.GetFields(Declared))
                code.TwinOf(type).GetField(field.Name, Declared)!.SetValue(copy, Copy(field.GetValue(original)));
    }

    void FillArray(Array original, Array copy)
    {
        int[] indices = new int[original.Rank];
        foreach (object? item in original)
        {
            copy.SetValue(Copy(item), indices);
            for (int axis = indices.Length - 1; axis >= 0 && ++indices[axis] == copy.GetLength(axis); axis--)
                indices[axis] = 0;
        }
    }
}
