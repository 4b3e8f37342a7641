using System.Reflection;
using System.Reflection.Emit;

namespace Pdes.Routines;

/// <summary>One instruction of a compiled method.</summary>
readonly record struct Instruction(MethodBase Method, int Offset, OpCode Code, ArraySegment<byte> Operand)
{
    static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    /// <summary>The field, method or type that it names, if any.</summary>
    public MemberInfo? Member => Code.OperandType
        is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType or OperandType.InlineTok
        ? Method.Module.ResolveMember(
            BitConverter.ToInt32(Operand),
            Method.DeclaringType!.GetGenericArguments(),
            Method.IsGenericMethod ? Method.GetGenericArguments() : null)
        : null;

    /// <summary>The text that it loads, if any.</summary>
    public string? Text => Code == OpCodes.Ldstr ? Method.Module.ResolveString(BitConverter.ToInt32(Operand)) : null;

    /// <summary>The small whole number that it loads, if any.</summary>
    public int? Number => Code switch
    {
        _ when Code == OpCodes.Ldc_I4 => BitConverter.ToInt32(Operand),
        _ when Code == OpCodes.Ldc_I4_S => (sbyte)Operand[0],
        _ when Code.Value >= OpCodes.Ldc_I4_M1.Value && Code.Value <= OpCodes.Ldc_I4_8.Value =>
            Code.Value - OpCodes.Ldc_I4_0.Value,
        _ => null,
    };

    public static IEnumerable<Instruction> AllOf(MethodBase method)
    {
        const byte FirstOfTwoBytes = 0xFE;
        byte[] body = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int offset = 0; offset < body.Length;)
        {
            OpCode code = Codes[body[offset] == FirstOfTwoBytes ? (short)(0xFE00 | body[offset + 1]) : body[offset]];
            int operand = offset + code.Size;
            int bytes = BytesOf(code.OperandType, body.AsSpan(operand));
            yield return new(method, offset, code, new(body, operand, bytes));
            offset = operand + bytes;
        }
    }

    /// <summary>With names in place of the numbers that other edits would change.</summary>
    public override string ToString() =>
        $"{Code.Name} {(Member is { } member ? Naming.Stable(member) : Text ?? Convert.ToHexString(Operand))}";

    static int BytesOf(OperandType operand, ReadOnlySpan<byte> following) => operand switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => sizeof(int) * (1 + BitConverter.ToInt32(following)),
        _ => sizeof(int),
    };
}
