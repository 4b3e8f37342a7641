using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;

namespace Pdes.Native;

/// <summary>A number, flag or enum within a struct.</summary>
readonly record struct Leaf(int Offset, int Bytes);

/// <summary>Where the runtime has put the fields of an unmanaged struct.</summary>
static class FieldLayout
{
    public const BindingFlags OfInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    static readonly ConcurrentDictionary<Type, Dictionary<string, int>> Offsets = [];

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

    public static int OffsetOf(FieldInfo field) => Offsets.GetOrAdd(field.DeclaringType!, OffsetsIn)[field.Name];

    /// <summary>
    /// Reflection does not tell, and <c>Marshal.OffsetOf</c> gives the layout for native calls. One method finds those
    /// of all fields, as each takes a while to compile.
    /// </summary>
    static Dictionary<string, int> OffsetsIn(Type type)
    {
        FieldInfo[] fields = type.GetFields(OfInstance);
        var method = new DynamicMethod(nameof(OffsetsIn), null, [typeof(int[])], typeof(FieldLayout).Module, true);
        ILGenerator code = method.GetILGenerator();
        LocalBuilder owner = code.DeclareLocal(type);
        for (int index = 0; index < fields.Length; index++)
        {
            code.Emit(OpCodes.Ldarg_0);
            code.Emit(OpCodes.Ldc_I4, index);
            code.Emit(OpCodes.Ldloca, owner);
            code.Emit(OpCodes.Ldflda, fields[index]);
            code.Emit(OpCodes.Ldloca, owner);
            code.Emit(OpCodes.Sub);
            code.Emit(OpCodes.Conv_I4);
            code.Emit(OpCodes.Stelem_I4);
        }

        code.Emit(OpCodes.Ret);
        int[] offsets = new int[fields.Length];
        method.CreateDelegate<Action<int[]>>()(offsets);
        var byName = new Dictionary<string, int>();
        for (int index = 0; index < fields.Length; index++) byName[fields[index].Name] = offsets[index];
        return byName;
    }
}
