using System.Collections;
using System.IO.Hashing;
using System.Reflection;

namespace Pdes.Routines;

/// <summary>
/// Remembers what a model's objects hold before a run, to find the changes that the analyser cannot see. A reference
/// that was null may be set, as a cache is.
/// </summary>
sealed class ModelSeal
{
    // A larger model has its nearest objects checked.
    const int MostObjects = 10_000;

    readonly List<(string Path, Func<object?> Read, object Value)> contents = [];

    public ModelSeal(IEnumerable<(object Value, string Path)> objects)
    {
        foreach ((object value, string path) in objects.Take(MostObjects))
        {
            if (value is Array array) Keep(path, () => HashOf(array));
            else if (ModelObjects.IsCollection(value.GetType())) Keep(path, () => HashOfItems((IEnumerable)value));
            foreach (FieldInfo field in ModelObjects.OwnFieldsOf(value))
                Keep(ModelObjects.PathOf(field, path), () => field.GetValue(value));
        }
    }

    /// <summary>The path of something that has changed; null if nothing has.</summary>
    public string? FindChange() => contents.Find(kept => !Equals(kept.Value, kept.Read())).Path;

    static long HashOf(Array array)
    {
        if (!array.GetType().GetElementType()!.IsPrimitive) return HashOfItems(array);
        ref byte first = ref MemoryMarshal.GetArrayDataReference(array);
        return (long)XxHash3.HashToUInt64(MemoryMarshal.CreateReadOnlySpan(ref first, Buffer.ByteLength(array)));
    }

    static long HashOfItems(IEnumerable items) =>
        items.Cast<object?>().Aggregate(0, (hash, item) => HashCode.Combine(hash, item));

    void Keep(string path, Func<object?> read)
    {
        if (read() is { } value) contents.Add((path, read, value));
    }
}
