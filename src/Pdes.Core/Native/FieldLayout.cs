using System.Reflection;
using System.Reflection.Emit;

namespace Pdes.Native;

/// <summary>A number, flag or enum within a struct.</summary>
readonly record struct Leaf(int Offset, int Bytes);

/// <summary>Where the runtime has put the fields of an unmanaged struct.</summary>
static class FieldLayout
{
    public const BindingFlags OfInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>The bytes that none of them covers are padding, and may hold anything.</summary>
    public static IEnumerable<Leaf> LeavesOf(Type type)
    {
        if (type.IsPrimitive || type.IsEnum || type.IsPointer) return [new(0, SizeOf(type))];
        int copies = type.GetCustomAttribute<InlineArrayAttribute>()?.Length ?? 1;
        return
            from field in type.GetFields(OfInstance)
            let offset = OffsetOf(field)
            let leaves = LeavesOf(field).ToArray()
            from copy in Enumerable.Range(0, copies)
            from leaf in leaves
            select leaf with { Offset = offset + copy * SizeOf(field.FieldType) + leaf.Offset };
    }

    /// <summary>A fixed buffer declares only its first element.</summary>
    static IEnumerable<Leaf> LeavesOf(FieldInfo field) => field.IsDefined(typeof(FixedBufferAttribute))
        ? [new(0, SizeOf(field.FieldType))]
        : LeavesOf(field.FieldType);

    public static int SizeOf(Type type) => RuntimeHelpers.SizeOf(type.TypeHandle);

    /// <summary>Reflection does not tell, and <c>Marshal.OffsetOf</c> gives the layout for native calls.</summary>
    public static int OffsetOf(FieldInfo field)
    {
        var method = new DynamicMethod(nameof(OffsetOf), typeof(int), [], typeof(FieldLayout).Module, true);
        ILGenerator code = method.GetILGenerator();
        LocalBuilder owner = code.DeclareLocal(field.DeclaringType!);
        code.Emit(OpCodes.Ldloca, owner);
        code.Emit(OpCodes.Ldflda, field);
        code.Emit(OpCodes.Ldloca, owner);
        code.Emit(OpCodes.Sub);
        code.Emit(OpCodes.Conv_I4);
        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<Func<int>>()();
    }
}
