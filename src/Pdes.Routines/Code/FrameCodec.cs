using System.Reflection;
using System.Reflection.Emit;

namespace Pdes.Routines;

/// <summary>Runs a routine from its frame up to its next wait.</summary>
/// <param name="frame">It is read and cleared. If the routine sets it again, the frame is written there.</param>
unsafe delegate void FrameRunner(References references, byte** frame);

unsafe delegate void FrameWriter<TMachine>(References references, ref TMachine machine, byte* frame);

/// <summary>
/// Compiles the code that turns a state machine into a frame of plain bytes, and back. It goes field by field, so it
/// also serves a Debug build, in which the machine is a class. A frame begins with the number of its await.
/// </summary>
sealed class FrameCodec
{
    public const string BuilderField = "<>t__builder", StateField = "<>1__state", ThisField = "<>4__this";

    const string AwaiterFields = "<>u__";

    static readonly MethodInfo HasReferences =
        typeof(RuntimeHelpers).GetMethod(nameof(RuntimeHelpers.IsReferenceOrContainsReferences))!;

    readonly Type machine;
    readonly string routine;
    readonly List<Leaf> leaves = [];
    readonly FieldInfo? model;

    public FrameCodec(Type machine, string routine)
    {
        this.machine = machine;
        this.routine = routine;
        foreach (FieldInfo field in Naming.FieldsOf(machine).OrderBy(field => field.Name != StateField))
        {
            if (field.Name == ThisField && field.FieldType.IsAssignableTo(typeof(Model))) model = field;
            else if (field.Name != BuilderField && !field.Name.StartsWith(AwaiterFields, StringComparison.Ordinal))
                AddLeaves([field]);
        }

        // The compiler puts one handler round the whole method.
        HasHandlers = StepOf(machine).GetMethodBody()!.ExceptionHandlingClauses.Count > 1;
        Run = CompileRunner();
    }

    public int Bytes { get; private set; }

    /// <summary>Whether the method has a try or a using, so that an exception could make it do anything.</summary>
    public bool HasHandlers { get; }

    public FrameRunner Run { get; }

    public static MethodInfo StepOf(Type machine) =>
        machine.GetMethod(nameof(IAsyncStateMachine.MoveNext), Naming.Own | BindingFlags.Instance)!;

    public FrameWriter<TMachine> CompileWriter<TMachine>()
    {
        DynamicMethod method = NewMethod(machine.MakeByRefType(), typeof(byte*));
        ILGenerator code = method.GetILGenerator();
        LocalBuilder frame = code.DeclareLocal(typeof(byte*));
        code.Emit(OpCodes.Ldarg_3);
        code.Emit(OpCodes.Stloc, frame);
        EmitWrites(code, frame, pushMachine: () =>
        {
            code.Emit(OpCodes.Ldarg_2);
            if (machine.IsClass) code.Emit(OpCodes.Ldind_Ref);
        });
        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<FrameWriter<TMachine>>(this);
    }

    static bool IsPlain(Type type) => HasReferences.MakeGenericMethod(type).Invoke(null, null) is false;

    static void PushPlace(ILGenerator code, LocalBuilder frame, Leaf leaf)
    {
        code.Emit(OpCodes.Ldloc, frame);
        code.Emit(OpCodes.Ldc_I4, leaf.Offset);
        code.Emit(OpCodes.Add);
    }

    static void PushOwner(ILGenerator code, Leaf leaf, Action pushMachine)
    {
        pushMachine();
        foreach (FieldInfo outer in leaf.Path[..^1]) code.Emit(OpCodes.Ldflda, outer);
    }

    static MethodInfo OfReferences(string name) => typeof(References).GetMethod(name)!;

    void AddLeaves(FieldInfo[] path)
    {
        Type type = path[^1].FieldType;
        if (type.IsValueType && !IsPlain(type))
        {
            foreach (FieldInfo part in Naming.FieldsOf(type)) AddLeaves([.. path, part]);
            return;
        }

        var leaf = new Leaf(path, Bytes);
        leaves.Add(leaf);
        Bytes += RuntimeHelpers.SizeOf(leaf.Stored.TypeHandle);
    }

    /// <summary>A delegate that is closed over a first argument is the quickest to call.</summary>
    DynamicMethod NewMethod(params Type[] parameters) =>
        new(routine, null, [typeof(FrameCodec), typeof(References), .. parameters], machine.Module, true);

    FrameRunner CompileRunner()
    {
        DynamicMethod method = NewMethod(typeof(byte**));
        ILGenerator code = method.GetILGenerator();
        LocalBuilder state = code.DeclareLocal(machine), frame = code.DeclareLocal(typeof(byte*));
        System.Reflection.Emit.Label end = code.DefineLabel();
        if (machine.IsClass)
        {
            code.Emit(OpCodes.Newobj, machine.GetConstructor(Type.EmptyTypes)!);
            code.Emit(OpCodes.Stloc, state);
        }

        ReadFramePointer();
        EmitReads(code, frame, PushMachine);
        code.Emit(OpCodes.Ldarg_2);
        code.Emit(OpCodes.Ldc_I4_0);
        code.Emit(OpCodes.Conv_U);
        code.Emit(OpCodes.Stind_I);

        PushMachine();
        code.Emit(OpCodes.Call, StepOf(machine));

        ReadFramePointer();
        code.Emit(OpCodes.Ldloc, frame);
        code.Emit(OpCodes.Brfalse, end);
        EmitWrites(code, frame, PushMachine);
        code.MarkLabel(end);
        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<FrameRunner>(this);

        void PushMachine() => code.Emit(machine.IsClass ? OpCodes.Ldloc : OpCodes.Ldloca, state);

        void ReadFramePointer()
        {
            code.Emit(OpCodes.Ldarg_2);
            code.Emit(OpCodes.Ldind_I);
            code.Emit(OpCodes.Stloc, frame);
        }
    }

    void EmitReads(ILGenerator code, LocalBuilder frame, Action pushMachine)
    {
        if (model is not null)
        {
            pushMachine();
            code.Emit(OpCodes.Ldarg_1);
            code.Emit(OpCodes.Call, typeof(References).GetProperty(nameof(References.Model))!.GetMethod!);
            code.Emit(OpCodes.Stfld, model);
        }

        foreach (Leaf leaf in leaves)
        {
            PushOwner(code, leaf, pushMachine);
            if (leaf.IsReference) code.Emit(OpCodes.Ldarg_1);
            PushPlace(code, frame, leaf);
            code.Emit(OpCodes.Unaligned, (byte)1);
            code.Emit(OpCodes.Ldobj, leaf.Stored);
            if (leaf.IsReference)
            {
                code.Emit(OpCodes.Call, OfReferences(nameof(References.Find)));
                code.Emit(OpCodes.Castclass, leaf.Path[^1].FieldType);
            }

            code.Emit(OpCodes.Stfld, leaf.Path[^1]);
        }
    }

    void EmitWrites(ILGenerator code, LocalBuilder frame, Action pushMachine)
    {
        foreach (Leaf leaf in leaves)
        {
            PushPlace(code, frame, leaf);
            if (leaf.IsReference) code.Emit(OpCodes.Ldarg_1);
            PushOwner(code, leaf, pushMachine);
            code.Emit(OpCodes.Ldfld, leaf.Path[^1]);
            if (leaf.IsReference) EmitId(code, leaf);
            code.Emit(OpCodes.Unaligned, (byte)1);
            code.Emit(OpCodes.Stobj, leaf.Stored);
        }
    }

    /// <summary>A Debug build keeps all locals, also those that nothing will read again.</summary>
    void EmitId(ILGenerator code, Leaf leaf)
    {
        string field = leaf.Path[0].Name;
        if (machine.IsClass && field.StartsWith('<') && field != ThisField)
        {
            code.Emit(OpCodes.Call, OfReferences(nameof(References.IdOrNull)));
            return;
        }

        string variable = Naming.AsWritten(field);
        code.Emit(OpCodes.Ldstr, $"{routine} keeps {(variable.StartsWith('<') ? "an object" : $"'{variable}'")}");
        code.Emit(OpCodes.Call, OfReferences(nameof(References.IdOf)));
    }

    /// <summary>A plain value or a reference, by the fields that lead to it from the machine.</summary>
    sealed record Leaf(FieldInfo[] Path, int Offset)
    {
        public bool IsReference => !Path[^1].FieldType.IsValueType;

        public Type Stored => IsReference ? typeof(long) : Path[^1].FieldType;
    }
}
