using System.Reflection;

namespace Pdes.Kernel;

/// <summary>A type as the source has it. The names in a tuple are kept by the field, and not by the type.</summary>
sealed record WrittenType(Type Type, WrittenType[] Arguments, string?[] ElementNames)
{
    // The last argument of a longer tuple holds the rest.
    const int MostDirectElements = 7;

    public bool IsTuple => IsTupleType(Type);

    public string Name
    {
        get
        {
            if (IsTuple) return $"({string.Join(',', Arguments.Select(ElementText))})";
            string bare = Type.Name.Split('`')[0];
            return Arguments.Length == 0 ? bare : $"{bare}<{string.Join(',', Arguments.Select(item => item.Name))}>";
        }
    }

    public static WrittenType Of(Type type) => new(type, Array.ConvertAll(type.GenericTypeArguments, Of), []);

    /// <summary>The type of one of this type's fields.</summary>
    public WrittenType TypeOf(FieldInfo field)
    {
        FieldInfo declared = Type.IsGenericType
            ? (FieldInfo)Type.GetGenericTypeDefinition().GetMemberWithSameMetadataDefinitionAs(field)
            : field;
        IList<string?> names = declared.GetCustomAttribute<TupleElementNamesAttribute>()?.TransformNames ?? [];
        return Resolve(declared.FieldType, field.FieldType, new(names));
    }

    public string NameOf(FieldInfo field)
    {
        bool isElement = IsTuple && field.Name.StartsWith("Item", StringComparison.Ordinal);
        return (isElement ? ElementNames.ElementAtOrDefault(field.Name[^1] - '1') : null) ?? Declarations.NameOf(field);
    }

    static bool IsTupleType(Type type) => type.IsGenericType && type.IsAssignableTo(typeof(ITuple));

    static int ElementCount(Type tuple) => tuple.GetGenericArguments() is { Length: > MostDirectElements } arguments
        ? MostDirectElements + ElementCount(arguments[^1])
        : tuple.GetGenericArguments().Length;

    string ElementText(WrittenType element, int index) =>
        index < MostDirectElements && ElementNames.ElementAtOrDefault(index) is { } name
            ? $"{name}:{element.Name}"
            : element.Name;

    WrittenType Named(string?[] names) => new(
        Type,
        IsTuple && Arguments.Length > MostDirectElements
            ? [.. Arguments[..^1], Arguments[^1].Named([.. names.Skip(MostDirectElements)])]
            : Arguments,
        names);

    /// <param name="names">Those of all tuples within the type, outermost first.</param>
    WrittenType Resolve(Type declared, Type closed, Queue<string?> names)
    {
        if (declared.IsGenericParameter) return Arguments[declared.GenericParameterPosition];
        string?[] own = new string?[IsTupleType(declared) ? ElementCount(declared) : 0];
        for (int element = 0; element < own.Length; element++) names.TryDequeue(out own[element]);
        IEnumerable<WrittenType> arguments = declared.GetGenericArguments()
            .Zip(closed.GenericTypeArguments, (open, argument) => Resolve(open, argument, names));
        return new WrittenType(closed, [.. arguments], []).Named(own);
    }
}
