using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;

namespace Pdes.Routines;

/// <summary>One async method, by way of the state machine that the compiler has made of it.</summary>
sealed class RoutineKind
{
    static readonly ConcurrentDictionary<Type, RoutineKind> Known = [];
    static int count;

    RoutineKind(Type machine)
    {
        Machine = machine;
        Number = Interlocked.Increment(ref count);
        Type owner = machine;
        while (owner.Name.StartsWith('<') && owner.DeclaringType is { } outer) owner = outer;
        Name = $"{owner.Name}.{Naming.AsWritten(machine.Name)}";
    }

    public Type Machine { get; }

    /// <summary>Among all that this process has met, in no fixed order.</summary>
    public int Number { get; }

    /// <summary>Such as "Ward.Patient".</summary>
    public string Name { get; }

    public FrameCodec Codec => field ??= new(Machine, Name);

    /// <summary>It changes with any edit to the method, to its lambdas, or to a struct that it keeps.</summary>
    public long Hash
    {
        get
        {
            IEnumerable<string> fields =
                Naming.FieldsOf(Machine).Select(part => $"{part.Name} {Naming.Outline(part.FieldType)}");
            return Naming.HashOf(string.Join('\n', fields.Concat(Listing(FrameCodec.StepOf(Machine), seen: []))));
        }
    }

    IEnumerable<Instruction> Body => Instruction.AllOf(FrameCodec.StepOf(Machine));

    public static RoutineKind Of(Type machine) => Known.GetOrAdd(machine, type => new(type));

    public static bool IsRoutine(Type type) =>
        type.GetField(FrameCodec.BuilderField, Naming.Own | BindingFlags.Instance)?.FieldType.Assembly
            == typeof(RoutineKind).Assembly;

    /// <summary>Such as "Ward.Patient at Ward.cs:31", for a frame that waits in this state.</summary>
    public string PlaceOf(int state)
    {
        int? latest = null;
        foreach (Instruction step in Body)
        {
            latest = step.Number ?? latest;
            bool isAwait = latest == state && step.Code == OpCodes.Stfld && step.Member!.Name == FrameCodec.StateField;
            if (isAwait && SourceLines.Of(step) is { } line) return $"{Name} at {line}";
        }

        return Name;
    }

    static IEnumerable<string> Listing(MethodBase method, HashSet<MethodBase> seen) => Instruction.AllOf(method)
        .SelectMany(step => step.Member is MethodInfo { Name: ['<', ..] } inner && seen.Add(inner)
            ? Listing(inner, seen).Prepend($"{step}")
            : [$"{step}"]);
}
