using System.Reflection;

namespace Pdes.Engines.Splitting;

/// <summary>
/// Where an LP's slot holds random streams: the kernel's, and any in the fields of its state. Reflection knows no
/// offsets, so each stream in a blank state gets a known value, which is then looked for.
/// </summary>
static class StreamOffsets<TProcess> where TProcess : unmanaged
{
    public static readonly int[] InSlot = Find();

    static RandomStream Known => new(0, 0);

    static int[] Find()
    {
        var state = (TProcess)Marked(default(TProcess));
        ProcessSlot<TProcess> slot = new() { Header = new() { Random = Known }, State = state };
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(new ReadOnlySpan<ProcessSlot<TProcess>>(in slot));
        ulong known = Unsafe.BitCast<RandomStream, ulong>(Known);
        var offsets = new List<int>();
        for (int offset = 0; offset + sizeof(ulong) <= bytes.Length; offset++)
            if (MemoryMarshal.Read<ulong>(bytes[offset..]) == known) offsets.Add(offset);
        return [.. offsets];
    }

    static object Marked(object value)
    {
        if (value is RandomStream) return Known;
        foreach (FieldInfo field in value.GetType().GetFields(FieldLayout.OfInstance))
        {
            bool isStruct = field.FieldType is { IsValueType: true, IsPrimitive: false, IsEnum: false };
            if (isStruct && field.GetValue(value) is { } inner) field.SetValue(value, Marked(inner));
        }

        return value;
    }
}
