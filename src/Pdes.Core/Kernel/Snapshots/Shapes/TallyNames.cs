using System.Collections;
using System.Reflection;

namespace Pdes.Kernel;

/// <summary>
/// The fields in which a model keeps each of its tallies of any kind, nearest first. The search is bounded, so a
/// very large model has some that are not named.
/// </summary>
sealed class TallyNames
{
    const int MostVisits = 20_000, MostNamed = 2048;

    readonly Queue<(object Value, FieldInfo? Holder)> unvisited = [];
    readonly HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
    readonly Assembly own;
    readonly TallyArray[] firstArrays;
    int visits;

    public TallyNames(Model model)
    {
        own = model.GetType().Assembly;
        Tallies = new List<FieldInfo>?[Math.Min(model.TallyCount, MostNamed)];
        Histograms = new List<FieldInfo>?[Math.Min(model.HistogramCount, MostNamed)];
        firstArrays = [.. model.Arrays.Take(MostNamed)];
        Arrays = new List<FieldInfo>?[firstArrays.Length];
        Levels = new List<FieldInfo>?[Math.Min(model.Levels.Count, MostNamed)];
        Offer(model, holder: null);
        while (unvisited.TryDequeue(out var next)) Visit(next.Value, next.Holder);
    }

    public List<FieldInfo>?[] Tallies { get; }

    public List<FieldInfo>?[] Histograms { get; }

    public List<FieldInfo>?[] Arrays { get; }

    public List<FieldInfo>?[] Levels { get; }

    static void Name(List<FieldInfo>?[] names, int index, FieldInfo holder)
    {
        if ((uint)index >= (uint)names.Length) return;
        List<FieldInfo> holders = names[index] ??= [];
        holders.Add(holder);
    }

    /// <summary>Going through any other could run the model's code, or throw.</summary>
    static bool IsPlain(ICollection items) => items is Array || items.GetType().Assembly == typeof(object).Assembly;

    bool IsOwn(Type type) =>
        type.Assembly == own || (type.IsSubclassOf(typeof(Model)) && !Declarations.IsOfLibrary(type));

    bool MayHold(Type type) => type switch
    {
        { IsPrimitive: true } or { IsEnum: true } or { IsPointer: true } => false,
        { IsArray: true } => MayHold(type.GetElementType()!),
        _ when IsOwn(type) => true,
        _ when type.Assembly == typeof(Model).Assembly => type.IsValueType,
        _ => !type.IsSubclassOf(typeof(Delegate)) && Array.Exists(type.GenericTypeArguments, MayHold),
    };

    void Offer(object? value, FieldInfo? holder)
    {
        visits++;
        if (value is not null && seen.Add(value)) unvisited.Enqueue((value, holder));
    }

    void Visit(object value, FieldInfo? holder)
    {
        if (value is Tally tally) Name(Tallies, tally.Index, holder!);
        else if (value is Histogram histogram) Name(Histograms, histogram.Index, holder!);
        else if (value is TallyArray { Length: > 0 } array) Name(Arrays, Array.IndexOf(firstArrays, array), holder!);
        else if (value is LevelTally level && level != default) Name(Levels, level.Index, holder!);
        else if (value is ICollection items && IsPlain(items)) VisitItems(items, holder);
        else VisitFields(value, holder);
    }

    void VisitItems(ICollection items, FieldInfo? holder)
    {
        // One long list must not use up the search.
        foreach (object? item in items.Cast<object?>().Take(Math.Min(MostNamed, MostVisits - visits)))
            Offer(item, holder);
    }

    void VisitFields(object value, FieldInfo? holder)
    {
        for (Type? type = value.GetType(); type is not null && type != typeof(Model); type = type.BaseType)
        {
            foreach (FieldInfo field in type.GetFields(Declarations.OwnMembers))
            {
                if (visits >= MostVisits || !MayHold(field.FieldType)) continue;
                Offer(field.GetValue(value), IsOwn(type) ? field : holder);
            }
        }
    }
}
