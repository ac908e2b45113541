function result = suffmat_witness(result)
%SUFFMAT_WITNESS Add the vector of the witness in doubles, if there is one.
if isfield(result, 'witness') && isfield(result.witness, 'x')
    result.x = suffmat_double(result.witness.x, 'scaled');
elseif isfield(result, 'witness') && isfield(result.witness, 'y')
    result.y = suffmat_double(result.witness.y, 'scaled');
end
end
