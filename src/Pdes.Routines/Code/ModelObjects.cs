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

    /// <summary>Going through any other sequence could run the model's code.</summary>
    public static bool IsCollection(Type type) => ItemTypeOf(type) is not null;

    /// <summary>Those that the user has declared, and those of a tuple or the like.</summary>
    public static IEnumerable<FieldInfo> OwnFieldsOf(object value)
    {
        if (value.GetType() is { IsClass: true } own && IsOfRuntime(own)) yield break;
        BindingFlags which = value is Model ? BindingFlags.Instance | BindingFlags.Static : BindingFlags.Instance;
        for (Type? type = value.GetType(); type is not null && !Libraries.Contains(type.Assembly); type = type.BaseType)
            foreach (FieldInfo field in Naming.FieldsOf(type, which)) yield return field;
    }

    public static string PathOf(FieldInfo field, string owner) =>
        $"{owner}.{Naming.AsWritten(field.Name)}".TrimStart('.');

    static bool MayHoldObjects(Type? type) => type is { IsPrimitive: false, IsEnum: false, IsPointer: false };

    static bool IsOfRuntime(Type type) => type.Namespace?.Split('.')[0] is "System" or "Microsoft";

    static Type? ItemTypeOf(Type type)
    {
        if (type.IsArray) return type.GetElementType();
        if (!type.IsClass || !IsOfRuntime(type)) return null;
        return Array.Find(type.GetInterfaces(), IsOfCollection)?.GenericTypeArguments[0];

        static bool IsOfCollection(Type role) =>
            role.IsGenericType && role.GetGenericTypeDefinition() == typeof(IReadOnlyCollection<>);
    }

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
        else if (value is Delegate function)
        {
            // A closure's variables are the model's too.
            Offer(function.Target, $"{path}()");
        }
        else if (MayHoldObjects(ItemTypeOf(type)))
        {
            foreach ((int index, object? item) in ((IEnumerable)value).Cast<object?>().Index())
                Offer(item, $"{path}[{index}]");
        }
        else
        {
            foreach (FieldInfo field in OwnFieldsOf(value).Where(field => MayHoldObjects(field.FieldType)))
                Offer(field.GetValue(value), PathOf(field, path));
        }
    }
}

/// <summary>One of this library's objects that holds the user's own.</summary>
interface IHoldsObjects
{
    IEnumerable Objects { get; }
}
