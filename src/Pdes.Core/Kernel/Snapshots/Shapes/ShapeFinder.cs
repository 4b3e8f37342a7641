using System.Globalization;
using System.Reflection;

namespace Pdes.Kernel;

/// <summary>Finds the shapes of this build's types.</summary>
sealed class ShapeFinder
{
    static readonly Dictionary<Type, ShapeKind> Generics = new()
    {
        [typeof(Nullable<>)] = ShapeKind.Nullable,
        [typeof(Timer<>)] = ShapeKind.Timer,
        [typeof(Line<>)] = ShapeKind.Line,
        [typeof(Slots<>)] = ShapeKind.Slots,
        [typeof(Map<,>)] = ShapeKind.Map,
        [typeof(Heap<>)] = ShapeKind.Heap,
    };

    readonly Dictionary<(Type, string), Shape> found = [];
    readonly HashSet<string> names = [];

    public Shape Of(Type type) => Of(WrittenType.Of(type));

    static ShapeKind KindOf(WrittenType written)
    {
        Type type = written.Type;
        if (type.IsEnum) return type.IsDefined(typeof(FlagsAttribute)) ? ShapeKind.Flags : ShapeKind.Enum;
        if (type.IsPrimitive || !type.IsValueType || Numbers.IsInteger(type.Name)) return ShapeKind.Number;
        if (written.IsTuple) return ShapeKind.Tuple;
        if (type.IsGenericType && Generics.TryGetValue(type.GetGenericTypeDefinition(), out var kind)) return kind;
        bool isFixedBuffer = type.IsDefined(typeof(UnsafeValueTypeAttribute));
        return isFixedBuffer || type.IsDefined(typeof(InlineArrayAttribute)) ? ShapeKind.Array : ShapeKind.Struct;
    }

    static Type? FormerOf(Type type)
    {
        static bool IsStep(Type face) => face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IMigrates<,>);
        Type[] steps = Array.FindAll(type.GetInterfaces(), IsStep);
        if (steps is []) return null;
        if (steps is [{ GenericTypeArguments: [var former, var self] }] && self == type && former != type)
            return former;
        throw new ModelException($"{type.Name} may implement IMigrates<TFormer, {type.Name}> once, with another "
            + "type as TFormer. For more steps, let that type implement IMigrates in its turn.");
    }

    static void AddFormerNames(Shape shape, FieldInfo part)
    {
        if (Declarations.IsOfLibrary(shape.Type!)) return;
        if (Declarations.FormerNamesOf(part) is [_, ..] former) shape.FormerNames[Declarations.NameOf(part)] = former;
    }

    Shape Of(WrittenType written)
    {
        (Type type, string name) = (written.Type, written.Name);
        if (found.TryGetValue((type, name), out Shape? known)) return known;
        var shape = new Shape(KindOf(written), Unused(name), FieldLayout.SizeOf(type)) { Type = type };
        found[(type, name)] = shape;
        if (shape.Kind == ShapeKind.Number) return shape;
        if (type.IsEnum) AddMembers(shape, type);
        else AddFields(shape, written);
        shape.Former = FormerOf(type) is { } former ? Of(former) : null;
        shape.FormerName = shape.Former?.Type!.Name;
        return shape;
    }

    string Unused(string name)
    {
        string unused = name;
        for (int number = 2; !names.Add(unused); number++) unused = $"{name}#{number}";
        return unused;
    }

    void AddMembers(Shape shape, Type type)
    {
        shape.Item = Of(type.GetEnumUnderlyingType());
        foreach (FieldInfo member in type.GetFields(BindingFlags.Public | BindingFlags.Static))
        {
            decimal value = Convert.ToDecimal(member.GetRawConstantValue(), CultureInfo.InvariantCulture);
            shape.Members[member.Name] = (Int128)value;
            AddFormerNames(shape, member);
        }
    }

    void AddFields(Shape shape, WrittenType written)
    {
        if (shape.Kind is ShapeKind.Line or ShapeKind.Slots) shape.Item = Of(written.Arguments[0]);
        foreach (FieldInfo field in written.Type.GetFields(Declarations.OwnMembers))
        {
            Shape held = Of(written.TypeOf(field));
            if (shape.Kind == ShapeKind.Array) shape.Item = held;
            else shape.Fields.Add(new(written.NameOf(field), FieldLayout.OffsetOf(field), held, field));
            AddFormerNames(shape, field);
        }
    }
}
