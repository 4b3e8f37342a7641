using System.Collections;
using System.Reflection;

namespace Pdes.Routines;

/// <summary>
/// Finds the objects that a model's fields lead to, each with the way there, such as "lines[2].oven".
/// </summary>
sealed class ModelObjects
{
    static readonly Assembly[] Libraries = [typeof(Model).Assembly, typeof(ModelObjects).Assembly];

    readonly Queue<(object Value, string Path)> unvisited = [];
    readonly HashSet<object> seen = new(ReferenceEqualityComparer.Instance);

    public static IEnumerable<(object Value, string Path)> Of(Model model) => new ModelObjects().From(model);

    static bool MayHoldObjects(Type type) => type is { IsPrimitive: false, IsEnum: false, IsPointer: false };

    static bool IsOfRuntime(Type type) => type.Namespace?.Split('.')[0] is "System" or "Microsoft";

    /// <summary>Going through any other sequence could run the model's code.</summary>
    static bool IsCollectionOfObjects(Type type) =>
        type.IsClass && IsOfRuntime(type) && Array.Exists(type.GetInterfaces(), role =>
            role.IsGenericType
            && role.GetGenericTypeDefinition() == typeof(IReadOnlyCollection<>)
            && MayHoldObjects(role.GenericTypeArguments[0]));

    IEnumerable<(object Value, string Path)> From(Model model)
    {
        Offer(model, "");
        while (unvisited.TryDequeue(out (object Value, string Path) next))
        {
            if (!next.Value.GetType().IsValueType) yield return next;
            Visit(next.Value, next.Path);
        }
    }

    void Offer(object? value, string path)
    {
        if (value is not null && seen.Add(value)) unvisited.Enqueue((value, path));
    }

    void Visit(object value, string path)
    {
        Type type = value.GetType();
        if (value is IHoldsObjects holder)
        {
            Visit(holder.Objects, path);
        }
        else if (value is IDictionary entries && IsOfRuntime(type))
        {
            // Their order may differ between processes.
            foreach (DictionaryEntry entry in entries)
            {
                Offer(entry.Key, $"{path}({entry.Key})");
                Offer(entry.Value, $"{path}[{entry.Key}]");
            }
        }
        else if (value is Array ? MayHoldObjects(type.GetElementType()!) : IsCollectionOfObjects(type))
        {
            foreach ((int index, object? item) in ((IEnumerable)value).Cast<object?>().Index())
                Offer(item, $"{path}[{index}]");
        }
        else if (type.IsValueType || !IsOfRuntime(type))
        {
            VisitFields(value, path);
        }
    }

    void VisitFields(object value, string path)
    {
        BindingFlags which = value is Model ? BindingFlags.Instance | BindingFlags.Static : BindingFlags.Instance;
        for (Type? type = value.GetType(); type is not null && !Libraries.Contains(type.Assembly); type = type.BaseType)
        {
            foreach (FieldInfo field in Naming.FieldsOf(type, which).Where(field => MayHoldObjects(field.FieldType)))
                Offer(field.GetValue(value), $"{path}.{Naming.AsWritten(field.Name)}".TrimStart('.'));
        }
    }
}

/// <summary>One of this library's objects that holds the user's own.</summary>
interface IHoldsObjects
{
    IEnumerable Objects { get; }
}
