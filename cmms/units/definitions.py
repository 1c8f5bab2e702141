"""The units that pint is told of. Loading its own thousand would add a third of a second to a command."""

# untranslated: pint's language
DEFINITIONS = """
giga- = 1e9 = G-
mega- = 1e6 = M-
kilo- = 1e3 = k-
hecto- = 1e2 = h-
deci- = 1e-1
centi- = 1e-2 = c-
milli- = 1e-3 = m-
micro- = 1e-6

meter = [length] = m
gram = [mass] = g
second = [time] = s
kelvin = [temperature] = K
percent = 0.01

min = 60 * s
hour = 60 * min
day = 24 * hour
year = 365.25 * day
rankine = 5 / 9 * K

ft = 0.3048 * m
inch = ft / 12
thou = inch / 1000
liter = decimeter**3
gallon = 231 * inch**3
oil_barrel = 42 * gallon
tonne = 1000 * kg
pound = 0.45359237 * kg = lb

N = kg * m / s**2
gravity = 9.80665 * m / s**2
kgf = kg * gravity
lbf = lb * gravity

Pa = N / m**2
bar = 1e5 * Pa
atm = 101325 * Pa
psi = lbf / inch**2
ksi = 1000 * psi
meter_H2O = 1000 * kg / m**2 * gravity = mH2O
inH2O = meter_H2O * inch / m
mmHg = 13.5951 * mmH2O
inHg = mmHg * inch / mm
poise = 0.1 * Pa * s

J = N * m
W = J / s
Wh = W * hour
cal_it = 4.1868 * J
Btu_it = cal_it * lb / g * rankine / K
"""
