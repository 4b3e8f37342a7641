using System.Reflection;

namespace Pdes.Routines;

/// <summary>
/// Gives an id to each object that a frame may refer to: those of the model, which never change, the texts in its code,
/// and lambdas that capture no variable. An id is a hash of where the object is, so it holds on every rank.
/// </summary>
sealed class References
{
    const long Null = 0;

    static readonly Type[] Functions = [typeof(Func<>), typeof(Func<,>), typeof(Func<,,>), typeof(Func<,,,>)];

    readonly Repertoire repertoire;
    readonly Dictionary<long, object> byId = [];
    readonly Dictionary<object, long> ofObjects = new(ReferenceEqualityComparer.Instance);

    // Texts and functions go by their values. Those of the code are listed only once one is needed.
    readonly Dictionary<object, long> ofValues = [];
    bool hasListedCode;

    public References(Model model, Repertoire repertoire, IEnumerable<(object Value, string Path)> objects)
    {
        Model = model;
        this.repertoire = repertoire;
        foreach ((object value, string path) in objects)
        {
            if (value is string text) AddText(text);
            else if (value is Delegate || ofObjects.TryAdd(value, Naming.HashOf(path))) AddAt(path, value);
        }
    }

    public Model Model { get; }

    /// <param name="keeper">The start of the complaint, such as "Ward.Patient keeps 'list'".</param>
    public long IdOf(object? value, string keeper)
    {
        long id = IdOrNull(value);
        return id != Null || value is null ? id : throw Unkeepable(value, keeper);
    }

    /// <summary>The id of null if the object has none.</summary>
    public long IdOrNull(object? value)
    {
        if (value is null) return Null;
        if (value is not (string or Delegate)) return ofObjects.GetValueOrDefault(value);
        return ofValues.TryGetValue(value, out long id) || !TryListCode() ? id : IdOrNull(value);
    }

    public object? Find(long id)
    {
        if (id == Null) return null;
        if (byId.TryGetValue(id, out object? value)) return value;
        if (TryListCode()) return Find(id);
        throw new RoutineException("a routine of the checkpoint refers to a field, a text or a lambda that this build "
            + "of the model no longer has. Resume with the build that wrote it");
    }

    static RoutineException Unkeepable(object value, string keeper)
    {
        bool isCapture = value is Delegate || value.GetType().Name.Contains("DisplayClass", StringComparison.Ordinal);
        string remedy = isCapture
            ? "a lambda that captures a variable. Give it the value as an argument, or use it in a plain method"
            : $"a {value.GetType().Name} that is not in the model's fields. Use a struct, a Store or a Variable";
        return new($"{keeper} while it waits, and only plain values and the model's own objects can be saved. "
            + $"This is {remedy}");
    }

    static bool CanBeArgument(Type type) =>
        type != typeof(void) && type is { IsByRef: false, IsByRefLike: false, IsPointer: false };

    void AddAt(string path, object value)
    {
        long id = Naming.HashOf(path);
        if (!byId.TryAdd(id, value)) throw new RoutineException($"Two of the model's objects are both at '{path}'.");
        if (value is Delegate) ofValues.TryAdd(value, id);
    }

    void AddText(string text)
    {
        long id = Naming.HashOf($"\"{text}\"");
        if (ofValues.TryAdd(text, id)) byId[id] = text;
    }

    bool TryListCode()
    {
        if (hasListedCode) return false;
        hasListedCode = true;
        foreach (string text in repertoire.Texts) AddText(text);
        foreach (MethodInfo method in repertoire.Methods.OfType<MethodInfo>())
        {
            if (FunctionOf(method) is not { } function) continue;
            string path = Naming.Stable(method);
            while (byId.ContainsKey(Naming.HashOf(path))) path += "'";
            AddAt(path, function);
        }

        return true;
    }

    /// <summary>The delegate that the compiler makes of a method, unless that needs an object of the moment.</summary>
    Delegate? FunctionOf(MethodInfo method)
    {
        Type[] signature = [.. method.GetParameters().Select(parameter => parameter.ParameterType), method.ReturnType];
        bool fits = signature.Length <= Functions.Length && !method.ContainsGenericParameters && !method.IsAbstract
            && Array.TrueForAll(signature, CanBeArgument);
        if (!fits) return null;

        // Lambdas that capture nothing share the one instance of a class.
        Type owner = method.DeclaringType!;
        object? target = owner.IsInstanceOfType(Model) ? Model : owner.GetField("<>9")?.GetValue(null);
        Type function = Functions[signature.Length - 1].MakeGenericType(signature);
        if (method.IsStatic) return method.CreateDelegate(function);
        return target is null ? null : method.CreateDelegate(function, target);
    }
}
