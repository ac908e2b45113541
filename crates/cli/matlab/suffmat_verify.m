function [verified, result] = suffmat_verify(M, certificate, varargin)
%SUFFMAT_VERIFY Replay a certificate against its matrix.
%   [VERIFIED, R] = SUFFMAT_VERIFY(M, FILE) is true only if the certificate
%   proves its claim, which is R.claim and may be a "no". After a rejection,
%   R.reason says why.
%
%   See also SUFFMAT_CHECK.
result = suffmat_run('verify', {M, char(certificate)}, varargin);
verified = strcmp(result.status, 'verified');
end
