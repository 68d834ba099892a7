using System.Reflection;
using Nanowatt.Signals;

namespace Nanowatt.Parameters;

/// <summary>One declared parameter: reads, checks and writes its values.</summary>
internal sealed class Parameter(PropertyInfo property, ParameterAttribute declaration)
{
    /// <summary>How an optional parameter is unset, so that the model derives it.</summary>
    public const string Unset = "auto";

    private readonly Type type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public PropertyInfo Property => property;

    public string Key { get; } = Spelling.Words(property.Name, '_');

    public string Description => declaration.Description;

    public string Unit => declaration.Unit;

    public double Min => declaration.Min;

    public double Max => declaration.Max;

    public bool IsInteger => type == typeof(int);

    public bool IsNumber => IsInteger || type == typeof(double);

    public bool IsList => type == typeof(IReadOnlyList<double>) || type == typeof(IReadOnlyList<string>);

    public bool IsOptional => type != property.PropertyType;

    /// <summary>The words that a bool or an enum takes; empty for other types.</summary>
    public IReadOnlyList<string> Choices =>
        type.IsEnum ? [.. Enum.GetNames(type).Select(name => Spelling.Words(name, '-'))]
        : type == typeof(bool) ? ["false", "true"]
        : [];

    /// <summary>The values that it takes, in words.</summary>
    public string Range =>
        Choices.Count > 0 ? string.Join(", ", Choices)
        : type == typeof(string) ? "text"
        : type == typeof(IReadOnlyList<string>) ? "list of words"
        : $"{(IsList ? "list, each " : "")}{FormatNumber(Min)} to {FormatNumber(Max)}{(IsOptional ? ", or " + Unset : "")}";

    /// <summary>The value under --ideal; null if this is no imperfection.</summary>
    public object? IdealValue =>
        declaration.Ideal switch
        {
            double.NaN => null,
            var ideal when type == typeof(bool) => ideal != 0,
            var ideal when IsInteger => (int)ideal,
            _ when IsList => Array.Empty<double>(),
            var ideal => (object)ideal,
        };

    public object? ValueIn(ParameterSet set) => property.GetValue(set);

    /// <summary>Reads and checks a value. The items of a list are parted by commas, with or without brackets around them.</summary>
    public object? Parse(string text)
    {
        text = text.Trim();
        if (IsList)
        {
            return Parse(
                text.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            );
        }

        if (IsNumber)
        {
            return IsOptional && text.Equals(Unset, StringComparison.OrdinalIgnoreCase) ? null
                : IsInteger ? (int)Number(text)
                : (object)Number(text);
        }

        if (type == typeof(string))
        {
            return text;
        }

        string word = text.ToLowerInvariant().Replace('_', '-');
        int choice =
            type == typeof(bool) && word is "on" or "yes" ? 1
            : type == typeof(bool) && word is "off" or "no" ? 0
            : Choices.ToList().IndexOf(word);
        return choice < 0 ? throw new NanowattException($"{Key} cannot be '{text}'. {Spelling.Suggest(text, Choices)}")
            : type.IsEnum ? Enum.Parse(type, Enum.GetNames(type)[choice])
            : choice == 1;
    }

    /// <summary>Reads and checks the items of a list.</summary>
    public object Parse(IReadOnlyList<string> items) =>
        !IsList ? throw new NanowattException($"{Key} takes one value, not a list. Its range is {Range}.")
        : type == typeof(IReadOnlyList<string>) ? items.ToArray()
        : items.Select(Number).ToArray();

    /// <summary>A value as text that <see cref="Parse(string)"/> reads back exactly.</summary>
    public string Format(object? value) =>
        value switch
        {
            null => Unset,
            double number => FormatNumber(number),
            int number => FormatNumber(number),
            bool flag => flag ? "true" : "false",
            Enum choice => Spelling.Words(choice.ToString(), '-'),
            IEnumerable<double> numbers => string.Join(", ", numbers.Select(FormatNumber)),
            IEnumerable<string> words => string.Join(", ", words),
            _ => (string)value,
        };

    private string FormatNumber(double number) =>
        Unit.Length == 0 ? Invariant($"{number:R}") : Quantity.FormatExact(number, Unit);

    private double Number(string text)
    {
        double number = NanowattException.At(Key, () => Quantity.Parse(text, Unit));
        return number < Min || number > Max
                ? throw new NanowattException($"{Key} = {text} is out of range. Give {Range}.")
            : IsInteger && !double.IsInteger(number)
                ? throw new NanowattException($"{Key} = {text} is not a whole number. Give {Range}.")
            : number;
    }
}
